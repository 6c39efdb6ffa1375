using FlyDiag.Reporting.Words;
using FlyDiag.Results;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;

namespace FlyDiag.Reporting.Commits;

/// <summary>
/// One section of a commit's page: the runs whose times may share a chart. These runs have the same machine and engine,
/// and either all or none of them had uncommitted changes.
/// </summary>
internal sealed class Section
{
    private Section(IReadOnlyList<Run> newestFirst, bool isMain)
    {
        Runs = newestFirst;
        var engine = Newest.Engine is Engines.Sampler or Engines.BenchmarkDotNet ? Newest.Engine : "imported";
        FilePrefix = isMain
            ? ""
            : $"{engine}-{Fingerprints.Of(Newest.Engine, Newest.Machine.Fingerprint, Newest.Commit.Dirty)[..6]}-";

        var subjects = newestFirst
            .OrderByDescending(run => run.Results.Count)
            .SelectMany(run => run.Results)
            .Select(result => result.Subject)
            .Distinct()
            .ToList();
        var counted = newestFirst.SelectMany(run => run.Results).Where(result => result.Counter is not null).ToList();
        Measurements =
        [
            .. newestFirst
                .Select(run => run with { Results = [.. run.Results.Select(result => WithCounts(result, counted))] })
                .SelectMany(Measurement.In)
                .OrderBy(measurement => measurement.Result.Untimed)
                .DistinctBy(measurement => (measurement.Case, measurement.Subject))
                .OrderBy(measurement => measurement.Result.Language, StringComparer.Ordinal)
                .ThenBy(measurement => measurement.Result.Shape != "plain")
                .ThenBy(measurement => measurement.Result.Shape, StringComparer.Ordinal)
                .ThenBy(measurement => measurement.Result.Scenario != "open")
                .ThenBy(measurement => measurement.Result.Scenario != "edit")
                .ThenBy(measurement => measurement.Result.Scenario, StringComparer.Ordinal)
                .ThenBy(measurement => measurement.Result.Lines)
                .ThenBy(measurement => measurement.Case, NaturalOrder.Instance)
                .ThenBy(measurement => subjects.IndexOf(measurement.Subject)),
        ];
    }

    /// <summary>The section's runs, newest first.</summary>
    public IReadOnlyList<Run> Runs { get; }

    public Run Newest => Runs[0];

    /// <summary>The newest result of each subject on each case, in reading order.</summary>
    public IReadOnlyList<Measurement> Measurements { get; }

    /// <summary>The prefix of the charts' file names. It is empty for the main section.</summary>
    public string FilePrefix { get; }

    /// <summary>
    /// The information on each subject, merged from all runs whose results are shown, so that shards add up.
    /// </summary>
    public IEnumerable<SubjectInfo> Subjects =>
        from shown in Measurements.GroupBy(measurement => measurement.Subject, measurement => measurement.Run)
        let reports = shown
            .DistinctBy(run => run.Id)
            .OrderByDescending(run => run.Started)
            .SelectMany(run => run.Subjects)
            .Where(subject => subject.Name == shown.Key)
            .ToList()
        where reports.Count > 0
        select reports[0] with
        {
            StartupMs = [.. reports.SelectMany(subject => subject.StartupMs)],
            PeakMemoryBytes = reports.Max(subject => subject.PeakMemoryBytes),
            Warnings = [.. reports.SelectMany(subject => subject.Warnings).Distinct()],
        };

    /// <summary>The warnings that a reader must see before trusting the section's figures.</summary>
    public IEnumerable<string> Caveats
    {
        get
        {
            if (Newest.Partial || Measurements.Any(measurement => measurement.Run.Partial))
            {
                yield return "Partial: a run was interrupted, so cases may be missing.";
            }

            var failed = Measurements.Count(measurement => measurement.Result.IsFailure);
            if (failed > 0)
            {
                yield return $"Failed: {failed} of {Wording.Count(Measurements.Count, "result")}.";
            }

            var unsettled = Measurements.Count(measurement => measurement.IsOk && measurement.Result.Unsettled);
            if (unsettled > 0)
            {
                var results = Wording.Count(unsettled, "result");
                yield return $"Unsettled: {results} had not finished warming up, and may read too high.";
            }

            var flagged = Measurements.Where(measurement => measurement.Result.Flags.Count > 0).ToList();
            if (flagged.Count > 0)
            {
                var kinds = flagged
                    .SelectMany(measurement => measurement.Result.Flags)
                    .Select(flag => flag.Kind)
                    .Distinct();
                yield return $"Flagged: {Wording.Count(flagged.Count, "result")} ({Wording.List(kinds)}).";
            }
        }
    }

    /// <summary>
    /// Adds the newest counts of the same case to a result that has none, since one run may have timed a case and
    /// another run counted it.
    /// </summary>
    private static CaseResult WithCounts(CaseResult result, List<CaseResult> allCounted)
    {
        if (result is not { Status: CaseStatus.Ok, Counter: null })
        {
            return result;
        }

        var counted = allCounted.Find(candidate =>
            (candidate.Subject, candidate.Case, candidate.Fingerprint)
            == (result.Subject, result.Case, result.Fingerprint)
        );
        var counts = counted?.Metrics?.Where(metric => MetricCatalog.Of(metric.Key).IsCounted);
        return counts is null
            ? result
            : result with
            {
                Counter = counted!.Counter,
                Metrics = counts.UnionBy(result.Metrics?.AsEnumerable() ?? [], metric => metric.Key).ToDictionary(),
            };
    }

    /// <summary>Returns the median and the range of a subject's start-up times, or null if it has none.</summary>
    public static Estimate? Startup(SubjectInfo subject) =>
        subject.StartupMs.Count > 0
            ? new(Medians.Of(subject.StartupMs), subject.StartupMs.Min(), subject.StartupMs.Max())
            : null;

    /// <summary>
    /// Groups a commit's runs into sections. The main section comes first: it has the newest run of the sampler, or the
    /// newest run of all if the sampler has none.
    /// </summary>
    public static List<Section> Of(IEnumerable<Run> runs) =>
        [
            .. runs.OrderBy(run => run.Engine != Engines.Sampler)
                .ThenByDescending(run => run.Started)
                .ThenByDescending(run => run.Id, StringComparer.Ordinal)
                .GroupBy(run => (run.Engine, run.Machine.Fingerprint, run.Commit.Dirty))
                .Select((group, index) => new Section([.. group], isMain: index == 0)),
        ];
}
