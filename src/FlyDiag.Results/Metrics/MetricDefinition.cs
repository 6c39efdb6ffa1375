using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;

namespace FlyDiag.Results.Metrics;

/// <summary>
/// All that is known of one metric. Whatever stores, judges, gates, bisects, chains, exports or draws goes over
/// <see cref="MetricCatalog"/>, and asks here.
/// </summary>
internal abstract class MetricDefinition
{
    /// <summary>In flags, the configuration and stored files, so it never changes.</summary>
    public abstract string Name { get; }

    /// <summary>As the heading of a chart.</summary>
    public abstract string Words { get; }

    /// <summary>What a value is, to follow "the" or "Median".</summary>
    public virtual string Meaning => Words;

    public virtual MetricUnit Unit => MetricUnit.Milliseconds;

    /// <summary>What follows the unit of a rate, with its space.</summary>
    public virtual string Per => "";

    public string Column => $"{Name}_{Unit.Name}";

    /// <summary>It is read once for all of a launch's cases, and has no verdict for each.</summary>
    public virtual bool IsOfSubject => false;

    public virtual MetricScale Scale => MetricScale.Ratio;

    /// <summary>A fraction. It applies where <c>--threshold</c> is smaller.</summary>
    public virtual double LeastThreshold => 0;

    /// <summary>It comes from counting launches, and not from timed ones.</summary>
    public virtual bool IsCounted => false;

    /// <summary>A counted one does so only where nothing is timed.</summary>
    public virtual bool GatesByDefault => false;

    /// <summary>
    /// Proving it the same would take too long, so it is told, and takes time, only when it has risen.
    /// </summary>
    public virtual bool IsOnlyWatched => false;

    /// <summary>Every table, chart and tracker has it, whether or not it has changed.</summary>
    public bool IsHeadline => GatesByDefault && !IsOnlyWatched && !IsOptional;

    /// <summary>Only a case whose scenario or requests name it has it.</summary>
    public virtual bool IsOptional => false;

    /// <summary>The name of a metric that usually takes this one along, which is then no news of its own.</summary>
    public virtual string? Follows => null;

    /// <summary>
    /// It is read off the subject's processes, and means nothing if some other process does the work.
    /// </summary>
    public virtual bool IsOfProcess => false;

    /// <summary>
    /// Under a flag of this kind a rise may not show in the readings, so they never prove that there is none.
    /// </summary>
    public virtual string? HiddenBy => null;

    /// <summary>Two sides that start at once blur it.</summary>
    public virtual bool NeedsOwnStart => false;

    /// <summary>The subject's phases add up to it, and so can say where a change lies.</summary>
    public virtual bool HasPhases => false;

    /// <summary>The counts of the subject's functions add up to it.</summary>
    public virtual bool HasFunctions => false;

    /// <summary>One for each sample, or one for the launch; none where it cannot be read.</summary>
    public abstract IEnumerable<Reading> ReadingsOf(LaunchSide side);

    /// <summary>What each launch says of the ratio, once all their pairs are known.</summary>
    public virtual IReadOnlyList<LaunchRatio> Pool(IReadOnlyList<LaunchRatio> launches, VariancePart shared) =>
        TrimmedLaunches.Of(launches, shared);

    /// <summary>One side's value.</summary>
    public virtual Estimate Summarize(IReadOnlyList<double> readings) => Medians.Estimate(readings);

    /// <summary>Null where the result has none.</summary>
    public Estimate? ValueIn(CaseResult result, SubjectInfo? subject = null) =>
        result.Status != CaseStatus.Ok ? null : result.Metrics?.GetValueOrDefault(Name) ?? OwnField(result, subject);

    /// <summary>The median ratio of samples taken back to back; null where the two have no pair in common.</summary>
    public virtual Estimate? PairedRatio(CaseResult numerator, CaseResult denominator)
    {
        var ratios = (
            from launch in numerator.Samples.Select(sample => sample.Launch).Distinct()
            from pair in PairsOf(LaunchSide.Of(denominator, launch), LaunchSide.Of(numerator, launch))
            select Scale.RatioOf(pair.Base, pair.Head)
        ).ToList();
        return ratios.Count > 0 ? Medians.Estimate(ratios) : null;
    }

    public IEnumerable<(double Base, double Head)> PairsOf(LaunchSide before, LaunchSide after) =>
        from old in ReadingsOf(before)
        join fresh in ReadingsOf(after) on old.Round equals fresh.Round
        where Scale.Holds(old.Value) && Scale.Holds(fresh.Value)
        select (old.Value, fresh.Value);

    /// <summary>For imports and older runs, which have no values by name.</summary>
    protected virtual Estimate? OwnField(CaseResult result, SubjectInfo? subject) => null;

    protected static IEnumerable<Reading> Each(LaunchSide side, Func<Sample, double?> read) =>
        from sample in side.Samples
        let value = read(sample)
        where value is not null
        select new Reading(sample.Round, value.Value);

    protected static IEnumerable<Reading> Once(double? value) => value is { } known ? [new Reading(0, known)] : [];

    protected static Estimate? Exactly(double? value) => value is { } known ? new(known, known, known) : null;
}

/// <param name="Name">As a column's name ends.</param>
internal sealed record MetricUnit(string Name)
{
    public static MetricUnit Milliseconds { get; } = new("ms");

    public static MetricUnit Bytes { get; } = new("bytes");

    public static MetricUnit Count { get; } = new("count");
}

/// <param name="Round">It pairs with the other side's reading of the same round.</param>
internal readonly record struct Reading(int Round, double Value);
