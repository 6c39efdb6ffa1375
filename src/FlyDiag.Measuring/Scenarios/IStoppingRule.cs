namespace FlyDiag.Measuring.Scenarios;

/// <summary>Decides how long one case is sampled in one launch, once its subjects are warm.</summary>
internal interface IStoppingRule
{
    /// <summary>
    /// Whether the first rounds are dropped, and replaced by further ones, if the times are still falling in them.
    /// </summary>
    bool DropsColdStart { get; }

    /// <summary>Returns whether sampling should stop. Called before each round.</summary>
    /// <param name="rounds">The number of rounds so far, without the warm-up and any dropped cold start.</param>
    /// <param name="subjects">All the samples of each subject, including those of the warm-up.</param>
    bool IsEnough(int rounds, TimeSpan spent, IReadOnlyList<IReadOnlyList<TakenSample>> subjects);

    /// <summary>Returns the time that a plan would save by taking one round fewer.</summary>
    TimeSpan RoundTime(int rounds, TimeSpan spent);
}
