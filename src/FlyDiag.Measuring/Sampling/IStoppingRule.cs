namespace FlyDiag.Measuring.Sampling;

/// <summary>How long one case is sampled in one launch, once its subjects are warm.</summary>
internal interface IStoppingRule
{
    /// <summary>Rounds in which the times still fall are dropped and made up for.</summary>
    bool DropsColdStart { get; }

    /// <summary>Asked before each round.</summary>
    /// <param name="rounds">Those that count so far.</param>
    /// <param name="subjects">All the samples of each.</param>
    bool IsEnough(int rounds, TimeSpan spent, IReadOnlyList<IReadOnlyList<TakenSample>> subjects);

    /// <summary>What a plan would save by one round fewer.</summary>
    TimeSpan RoundTime(int rounds, TimeSpan spent);
}
