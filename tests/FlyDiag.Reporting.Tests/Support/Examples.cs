using FlyDiag.Results.Changes;
using FlyDiag.Results.Storage;
using static FlyDiag.Reporting.Tests.Support.MadeUp;

namespace FlyDiag.Reporting.Tests.Support;

/// <summary>Reports folders, usual and awkward.</summary>
internal static class Examples
{
    public const string Hostile = "</script><img src=x onerror=alert(1)>\"'&amp; ]]> {{ Id }} | *b* [l](//x)";

    public static readonly Dictionary<string, Func<IEnumerable<Run>>> All = new()
    {
        ["quick"] = () => [Run(Grid(QuickCases, Pipelines))],
        ["full"] = () => [Run(Grid(FullCases, Pipelines))],
        ["one-subject"] = () => [Run(Grid(QuickCases, ["my-server"]))],
        ["one-size"] = () => [Run(Grid(["csharp/plain/1000/edit"], Pipelines))],
        ["five-subjects"] = () =>
            [
                Run(
                    Grid(
                        QuickCases,
                        [
                            .. Pipelines,
                            "per-element-scan",
                            "csharp-ls",
                            "a-server-with-a-rather-long-name-and-its-options",
                        ]
                    )
                ),
            ],
        ["languages"] = () =>
            [
                Run([
                    .. Grid(QuickCases, Pipelines),
                    .. Grid(Cases("kotlin", ["plain"], [100, 1000]), ["kotlin-per-element", "kotlin-file-scoped"]),
                    .. Grid(Cases("python", ["plain"], [100, 1000, 10000]), ["pyright"]),
                ]),
            ],
        ["own-files"] = () => [Run(OwnFiles())],
        ["all-failed"] = () => [Run(QuickCases.Select(name => Failed("my-server", name)))],
        ["troubled"] = () => [Run(Troubled(), Commit() with { Dirty = true }) with { Partial = true }],
        ["machines-and-engines"] = () =>
            [
                Run(Grid(QuickCases, Pipelines), minute: 1),
                Run(Grid(QuickCases[..2], Pipelines)) with
                {
                    Machine = Server,
                },
                Micro(),
            ],
        ["typing"] = () => [Run(Typing())],
        ["hostile"] = HostileHistory,
        ["history"] = History,
        ["releases"] = () => Releases(["table.py/edit"]),
        ["fifty-cases"] = () => Releases([.. FullCases.Take(50)]),
    };

    public static Comparison Comparison { get; } =
        new(
            Commit(0),
            Commit(1),
            0.05,
            [
                Compared("csharp/plain/100/open", Metric.First, Verdict.Same, 1.004),
                Compared("csharp/plain/100/open", Metric.Total, Verdict.Same, 0.99),
                Compared("csharp/plain/1000/open", Metric.First, Verdict.Faster, 0.8),
                Compared("csharp/plain/1000/open", Metric.Total, Verdict.Unclear, 1.04, spread: 0.08),
                Compared("csharp/plain/10000/open", Metric.First, Verdict.Same, 1.01),
                Compared("csharp/plain/10000/open", Metric.Total, Verdict.Slower, 1.12),
                Compared("csharp/plain/10000/edit", Metric.First, Verdict.Slower, 2.5) with
                {
                    Detail = "analysis grew by 140 ms",
                },
                Compared("csharp/plain/10000/edit", Metric.Total, Verdict.Same, 1),
                new("per-element", "csharp/plain/100/open", Metric.First, Verdict.Failed)
                {
                    Detail = "head did not build",
                },
                new("per-element", "csharp/plain/100/open", Metric.Total, Verdict.Failed)
                {
                    Detail = "head did not build",
                },
            ]
        );

    private static Run Micro()
    {
        var climbs = new[] { 4, 16, 64, 256 }.Select(depth =>
            Result("ContainingFile", $"Climb(Depth: {depth})", 0, depth * 2e-6, noise: 0.05) with
            {
                FirstMs = null,
            }
        );
        var results = Grid(Cases("csharp", ["plain"], [100, 1000, 10000]), Pipelines)
            .Concat(climbs)
            .Select(result => result with { Timeline = [], Attribution = null, CpuMs = null, PeakMemoryBytes = null });
        return Run(results, minute: 5) with { Engine = Engines.BenchmarkDotNet, Subjects = [] };
    }

    /// <summary>
    /// 80 commits of two cases. On the edit, file-scoped's first slows by 30% at 40, and per-element's total halves at
    /// 20. On open, per-element fails at 10 and from 78 on, and file-scoped's fingerprint changes at 60. A second
    /// machine has the last five.
    /// </summary>
    public static IEnumerable<Run> History()
    {
        const string Open = "csharp/plain/1000/open",
            Edit = "csharp/plain/1000/edit";
        for (var number = 0; number < 80; number++)
        {
            CaseResult[] results =
            [
                number is 10 or >= 78
                    ? Failed("per-element", Open, CaseStatus.Timeout)
                    : Result("per-element", Open, 90, 95, 0.06, number),
                Result("file-scoped", Open, number < 60 ? 6 : 12, 90, 0.06, number) with
                {
                    Fingerprint = number < 60 ? "111111111111" : "222222222222",
                },
                Result("per-element", Edit, 70, number < 20 ? 160 : 80, 0.06, number),
                Result("file-scoped", Edit, number < 40 ? 3 : 3.9, 80, 0.06, number),
            ];

            // Dates run backwards, so that only ancestry gives the right order.
            var commit = Commit(number) with { Date = Commit(80 - number).Date };
            yield return Run(results, commit);
            if (number >= 75)
            {
                yield return Run(
                    [Result("file-scoped", Edit, 9, 200, 0.06, number)],
                    commit with
                    {
                        Dirty = number == 79,
                    },
                    minute: -1
                ) with
                {
                    Machine = Server,
                };
            }
        }
    }

    /// <summary>
    /// Twelve nights. Pairs confirm 30% on the total at night 6, caused by a commit that no night measured. From night
    /// 8 on, the machine is half as slow again.
    /// </summary>
    public static ReportsFolder Nights()
    {
        const string Edit = "csharp/plain/1000/edit";
        var reports = new ReportsFolder();
        var store = new CheckpointStore(reports.Store);
        for (var night = 0; night < 12; night++)
        {
            var (speed, level, baseline) = (night < 8 ? 1 : 1.5, night < 6 ? 1 : 1.3, night <= 6 ? 0 : 6);
            reports.Store.Save(
                Run([Result("file-scoped", Edit, 3 * speed, 80 * speed * level, 0.02, night)], Commit(night))
            );
            var total =
                night == 6
                    ? Compared(Edit, Metric.Total, Verdict.Slower, 1.3)
                    : Compared(Edit, Metric.Total, Verdict.Same, 1);
            var comparison = ComparisonFormat.Read(
                new Comparison(
                    Commit(baseline),
                    Commit(night),
                    0.05,
                    [Compared(Edit, Metric.First, Verdict.Same, 1), total]
                )
            );
            store.Add(
                new Checkpoint
                {
                    Started = Commit(night).Date.Value,
                    Commit = Commit(night),
                    Nightly = true,
                    Comparisons = night == 0 ? [] : [comparison],
                    Changes = ChangeFinder
                        .In(comparison)
                        .ConvertAll(one => one.CausedBy(Commit(99) with { Title = Hostile })),
                },
                rulings: []
            );
        }

        return reports.Update(11);
    }

    /// <summary>
    /// Twice as slow from the fifth on. The third does not install, and the second has a long whisker.
    /// </summary>
    private static IEnumerable<Run> Releases(string[] cases) =>
        from number in Enumerable.Range(0, 7)
        let total = number < 4 ? 300.0 : 600
        let results = cases.Select(name =>
            number == 2
                ? Failed("pyright", name, CaseStatus.Unbuilt)
                : Result("pyright", name, total / 2, total, 0.05, number)
        )
        select Run(
            results.Select(result =>
                number == 1 ? result with { TotalMs = result.TotalMs with { High = 9000 } } : result
            ),
            Commit(number) with
            {
                Version = $"1.1.32{number}",
                Title = "pyright",
                Remote = null,
            }
        );

    private static IEnumerable<CaseResult> Typing() =>
        Grid(["csharp/plain/1000/type"], Pipelines)
            .Select(
                (result, index) =>
                    result with
                    {
                        Flags = index == 0 ? [] : [new("bimodal", Hostile)],
                        BlankMs = new(50 * index, 50 * index, 50 * index),
                        Burst = new(
                            [-160, -80, 0],
                            [
                                .. from key in (int[])[-160, -80, 0]
                                from point in result.Timeline
                                select point with
                                {
                                    Ms = key + (0.9 * point.Ms),
                                },
                            ]
                        ),
                    }
            );

    private static IEnumerable<CaseResult> OwnFiles() =>
        from file in new[]
        {
            ("src/app.py", 80),
            ("src/données/日本語.py", 950),
            ($"packages/{string.Concat(Enumerable.Repeat("deeply/nested/", 12))}generated_client.py", 1000),
            ("src/big.py", 7421),
        }
        from scenario in Scenarios
        from subject in new[] { ("pyright", 1.0), ("my-server", 1.4) }
        select Result(
            subject.Item1,
            $"{file.Item1}/{scenario}",
            0.05 * file.Item2 * subject.Item2,
            0.1 * file.Item2 * subject.Item2,
            noise: 0.3
        ) with
        {
            Language = "python",
            Lines = file.Item2,
            Scenario = scenario,
            Attribution = null,
        };

    private static IEnumerable<CaseResult> Troubled() =>
        Grid(QuickCases, Pipelines)
            .Select(result =>
                (result.Subject, result.Case) switch
                {
                    ("file-scoped", "csharp/plain/1000/open") => Failed(result.Subject, result.Case, CaseStatus.Wrong),
                    (_, "csharp/plain/10000/edit") or ("per-element", "csharp/plain/100/edit") => Failed(
                        result.Subject,
                        result.Case,
                        CaseStatus.Timeout
                    ),
                    (_, "csharp/plain/100/open") => result with { Unsettled = true },
                    _ => result with
                    {
                        Attribution = result.Attribution with
                        {
                            AnalyzersMs = new Dictionary<string, double> { ["Example.NamingAnalyzer"] = 1.5 },
                        },
                    },
                }
            );

    private static IEnumerable<Run> HostileHistory()
    {
        var named = new Dictionary<string, double> { [Hostile] = 1 };
        var timed = Result(Hostile, Hostile, 1, 2) with
        {
            Language = Hostile,
            Shape = Hostile,
            Lines = 5,
            Scenario = Hostile,
            Attribution = new(named, named, named),
        };
        var failed = Failed(Hostile, "\u0001\uFFFE\n../../outside") with { Detail = Hostile, StderrTail = Hostile };
        var machine = new MachineInfo("../../" + Hostile, Hostile, 1, Hostile, Hostile, Hostile);
        foreach (var number in Enumerable.Range(0, 2))
        {
            var commit = Commit(number) with { Title = Hostile, Remote = "javascript:alert(1)//" };
            var run = Run(
                [timed with { Subject = "base" }, timed, number == 0 ? timed with { Case = failed.Case } : failed],
                commit
            ) with
            {
                Machine = machine,
                Shard = Hostile,
            };
            yield return run;
            yield return run with
            {
                Id = "imported",
                Engine = "../../" + Hostile,
            };
        }
    }
}
