using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;

namespace FlyDiag.Results.Metrics;

/// <summary>
/// Describes one metric, and takes its readings from the measurements. The code that stores, judges, gates, bisects,
/// tracks, exports or draws metrics goes through <see cref="MetricCatalog"/>, and learns what it needs from this class.
/// </summary>
internal abstract class MetricDefinition
{
    /// <summary>
    /// The metric's identifier. It appears in command-line options, the configuration and stored files, so it must
    /// never change.
    /// </summary>
    public abstract string Name { get; }

    /// <summary>The metric's title, as in the heading of a chart.</summary>
    public abstract string Title { get; }

    /// <summary>A description of a value, worded so that it can follow "the" or "Median".</summary>
    public virtual string Meaning => Title;

    public virtual MetricUnit Unit => MetricUnit.Milliseconds;

    /// <summary>For a rate, the text that follows the unit, with its leading space, such as " an edit".</summary>
    public virtual string RateSuffix => "";

    /// <summary>The name of the metric's column in CSV files.</summary>
    public string Column => $"{Name}_{Unit.Name}";

    /// <summary>
    /// Whether the metric is read once for all of a launch's cases, and so has no verdict for each case.
    /// </summary>
    public virtual bool IsPerSubject => false;

    public virtual MetricScale Scale => MetricScale.Ratio;

    /// <summary>The metric's minimum threshold, as a fraction. It applies if <c>--threshold</c> is smaller.</summary>
    public virtual double LeastThreshold => 0;

    /// <summary>Whether the readings come from counting launches, and not from timed launches.</summary>
    public virtual bool IsCounted => false;

    /// <summary>
    /// Whether the metric gates without being asked to. A counted metric does so only if nothing is timed.
    /// </summary>
    public virtual bool GatesByDefault => false;

    /// <summary>
    /// Whether the metric gets a share of the budget only when it has risen, and is listed only when it has changed.
    /// This is for a metric that would take too long to prove the same.
    /// </summary>
    public virtual bool IsOnlyWatched => false;

    /// <summary>Whether every table, chart and tracker includes the metric, even if it has not changed.</summary>
    public bool IsHeadline => GatesByDefault && !IsOnlyWatched && !IsOptional;

    /// <summary>Whether the metric is measured only in a case whose scenario or requests name it.</summary>
    public virtual bool IsOptional => false;

    /// <summary>
    /// The name of another metric whose changes usually move this metric too, or null. When that happens, this metric's
    /// change is not a separate finding.
    /// </summary>
    public virtual string? Follows => null;

    /// <summary>
    /// Whether the metric is read from the subject's processes, and so means nothing if some other process does the
    /// work.
    /// </summary>
    public virtual bool IsReadFromProcess => false;

    /// <summary>
    /// The kind of flag under which a rise may not show in the readings, or null. With that flag, the readings never
    /// prove that there is no rise.
    /// </summary>
    public virtual string? HiddenBy => null;

    /// <summary>
    /// Whether base and head must be started one after the other, because starting both at once distorts the reading.
    /// </summary>
    public virtual bool NeedsOwnStart => false;

    /// <summary>
    /// Whether the phases that the subject reports add up to this metric, and so can show where a change lies.
    /// </summary>
    public virtual bool HasPhases => false;

    /// <summary>Whether the counts of the subject's functions add up to this metric.</summary>
    public virtual bool HasFunctions => false;

    /// <summary>
    /// Returns the readings of one launch: usually one for each sample, or one for the whole launch. Returns none if
    /// the metric cannot be read there.
    /// </summary>
    public abstract IEnumerable<Reading> ReadingsOf(LaunchSide side);

    /// <summary>Returns each launch's estimate of the ratio, given the pairs of all launches.</summary>
    public virtual IReadOnlyList<LaunchRatio> Pool(IReadOnlyList<LaunchRatio> launches, VariancePart shared) =>
        TrimmedLaunches.Of(launches, shared);

    /// <summary>Combines the readings of one side into that side's value.</summary>
    public virtual Estimate Summarize(IReadOnlyList<double> readings) => Medians.Estimate(readings);

    /// <summary>Returns the metric's value in a result, or null if the result has none.</summary>
    public Estimate? ValueIn(CaseResult result, SubjectInfo? subject = null) =>
        result.Status != CaseStatus.Ok
            ? null
            : result.Metrics?.GetValueOrDefault(Name) ?? DedicatedValueIn(result, subject);

    /// <summary>
    /// Returns the median ratio of the samples that were taken back to back, or null if the two results have no pair in
    /// common.
    /// </summary>
    public virtual Estimate? PairedRatio(CaseResult numerator, CaseResult denominator)
    {
        var ratios = (
            from launch in numerator.Samples.Select(sample => sample.Launch).Distinct()
            from pair in PairsOf(LaunchSide.Of(denominator, launch), LaunchSide.Of(numerator, launch))
            select Scale.RatioOf(pair.Base, pair.Head)
        ).ToList();
        return ratios.Count > 0 ? Medians.Estimate(ratios) : null;
    }

    /// <summary>Pairs the readings of two sides by round, and drops the pairs that the scale cannot compare.</summary>
    public IEnumerable<(double Base, double Head)> PairsOf(LaunchSide before, LaunchSide after) =>
        from baseReading in ReadingsOf(before)
        join headReading in ReadingsOf(after) on baseReading.Round equals headReading.Round
        where Scale.CanCompare(baseReading.Value) && Scale.CanCompare(headReading.Value)
        select (baseReading.Value, headReading.Value);

    /// <summary>
    /// Returns the value from the property that is dedicated to this metric, if there is one. Imports and older runs
    /// need this, because they do not store values by name.
    /// </summary>
    protected virtual Estimate? DedicatedValueIn(CaseResult result, SubjectInfo? subject) => null;

    /// <summary>Returns one reading for each sample that has a value.</summary>
    protected static IEnumerable<Reading> ReadingPerSample(LaunchSide side, Func<Sample, double?> read) =>
        from sample in side.Samples
        let value = read(sample)
        where value is not null
        select new Reading(sample.Round, value.Value);

    /// <summary>Returns a single reading for the whole launch, or none if the value is null.</summary>
    protected static IEnumerable<Reading> ReadingPerLaunch(double? value) =>
        value is { } known ? [new Reading(0, known)] : [];

    /// <summary>Returns an estimate whose interval has no width, or null if the value is null.</summary>
    protected static Estimate? Exactly(double? value) => value is { } known ? new(known, known, known) : null;
}

/// <summary>The unit of a metric's values.</summary>
/// <param name="Name">The unit as it appears at the end of a column's name.</param>
internal sealed record MetricUnit(string Name)
{
    public static MetricUnit Milliseconds { get; } = new("ms");

    public static MetricUnit Bytes { get; } = new("bytes");

    public static MetricUnit Count { get; } = new("count");
}

/// <summary>One value of a metric.</summary>
/// <param name="Round">The reading is paired with the other side's reading of the same round.</param>
internal readonly record struct Reading(int Round, double Value);
