using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;

namespace FlyDiag.Measuring.Comparing;

/// <param name="Threshold">The smallest change that matters, as a fraction.</param>
/// <param name="Budget">For all the sampling; only the least launches may overrun it.</param>
internal sealed record ComparisonOptions(double Threshold, TimeSpan Budget)
{
    /// <summary>A year has 365 nights, and should have hardly any false failure.</summary>
    public const double NightlyRisk = 0.0005;

    public const double SearchRisk = 0.02;

    /// <summary>Fewer verdicts than this are looked at more often, since their launches are short.</summary>
    private const int FewestVerdicts = 16;

    /// <summary>
    /// The significance of a lone verdict at one look. What it comes to over all looks is found by simulation: see
    /// docs/method.md.
    /// </summary>
    public double Risk { get; init; } = 0.002;

    public IReadOnlyCollection<Resource> Gates { get; init; } = [];

    /// <summary>Spend nothing on proving that a case is the same.</summary>
    public bool ChangesOnly { get; init; }

    /// <summary>One case that is slower is answer enough.</summary>
    public bool UntilSlower { get; init; }

    public string? TraceDirectory { get; init; }

    /// <summary>
    /// The more verdicts of a kind, the stricter each. They move together, so Bonferroni's division by their number
    /// would be far too strict; the square root keeps the simulated rate of false verdicts.
    /// </summary>
    public VerdictRules RulesFor(int subjects, int cases)
    {
        var metrics = Enum.GetValues<Metric>().Length;
        var singles = (cases * metrics) + (subjects * Enum.GetValues<Resource>().Length);
        var single = RuleFor(Math.Max(singles, FewestVerdicts));
        return new VerdictRules(single, cases > subjects ? RuleFor(subjects * metrics) : single);

        VerdictRule RuleFor(int verdicts) => new(Threshold, Risk / Math.Sqrt(verdicts));
    }
}

internal sealed record VerdictRules(VerdictRule Single, VerdictRule Overall);
