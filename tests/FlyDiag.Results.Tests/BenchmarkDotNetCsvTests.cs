using FlyDiag.Results.Importing;
using FlyDiag.Results.Model;
using FlyDiag.Results.Storage;

namespace FlyDiag.Results.Tests;

/// <summary>
/// BenchmarkDotNet 0.15.8 wrote the fixtures, under the cultures en-US and de-DE; for de-DE-numbers its configuration
/// named that culture too. The expected times are from the JSON reports of the same runs.
/// </summary>
public sealed class BenchmarkDotNetCsvTests : IDisposable
{
    private const string Quick = "Demo.Named.Wait(value: 100, name: a; b, ms: 7)";
    private const string Slow = "Demo.Named.Wait(value: 200, name: c, d=e&f, ms: 8)";

    private static readonly string Fixtures = Checkout.PathOf(
        "tests/FlyDiag.Results.Tests/Fixtures/benchmarkdotnet-csv"
    );

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("en-US/Demo.Named-report.csv", 1.07704, 1502.04178)]
    [InlineData("de-DE/Demo.Named-report.csv", 2.0306, 1500.81493)]
    [InlineData("de-DE-numbers/Demo.Named-report.csv", 2.37464, 1500.09137)]
    [InlineData("en-US/Demo.Named-measurements.csv", 1.07665, 1502.53005)]
    [InlineData("de-DE/Demo.Named-measurements.csv", 2.3297, 1500.74651)]
    [InlineData("de-DE-numbers/Demo.Named-measurements.csv", 2.0764, 1500.08902)]
    public async Task Parameters_called_value_name_and_ms_are_parameters(string file, double quickMs, double slowMs) =>
        AssertTimes([(Quick, quickMs), (Slow, slowMs)], await ImportAsync(Path.Combine(Fixtures, file)));

    [Theory]
    [InlineData("en-US", 3.09964, 6.17421, 2.71713)]
    [InlineData("de-DE", 3.60611, 3.85364, 2.08502)]
    [InlineData("de-DE-numbers", 3.08316, 4.75832, 2.12074)]
    public async Task Parameters_are_told_from_columns_of_the_same_name_and_from_further_results(
        string locale,
        double oneMs,
        double otherMs,
        double firstMs
    ) =>
        AssertTimes(
            [
                ("Demo.Columns.Second(size: 1, method: m, Type: 3, error: 4, job: 5)", oneMs),
                ("Demo.Columns.Second(size: 1, method: n, Type: 3, error: 4, job: 5)", otherMs),
                ("Demo.Columns.First(size: 1)", firstMs),
            ],
            await ImportAsync(Path.Combine(Fixtures, locale, "Demo.Columns-report.csv"))
        );

    [Theory]
    [InlineData("Method;Job;Mean;Error\nRun;Dry;7.125 ms;1.250 ms", "C.Run", 7.125)]
    [InlineData("Method;Job;Mean;Error\nRun;Dry;7,125 ms;1,250 ms", "C.Run", 7.125)]
    [InlineData("Method;Job;Text;Mean\nRun;Dry;1,5;7.125 ms", "C.Run(Text: 1,5)", 7.125)]
    [InlineData("Method,Job,total_ms,Mean\nRun,Dry,3,NA", "C.Run(total_ms: 3)", null)]
    [InlineData("Method,Job,WarmupCount,Median,Mean,Mean\nRun,Dry,1,5 s,6,7 ms", "C.Run(Median: 5 s, Mean: 6)", 7.0)]
    [InlineData("Method,Job,Mean,Error,Size,error\nRun,Dry,7 ms,1 ms,64,x", "C.Run(Size: 64, error: x)", 7.0)]
    [InlineData("Method,Job,Mean,Op/s,P95,Gen0,Speed\nRun,Dry,7 ms,142.9,8 ms,0.5,3 MB/s", "C.Run", 7.0)]
    public async Task A_report_gives_its_time_and_its_parameters(string text, string name, double? ms) =>
        AssertTimes([(name, ms)], await ImportAsync(folder.Write("C-report.csv", text)));

    private static void AssertTimes((string Case, double? Ms)[] expected, IReadOnlyList<CaseResult> results)
    {
        Assert.Equal(
            expected.Select(one => ("Dry", one.Case)),
            results.Select(result => (result.Subject, result.Case))
        );
        foreach (var ((_, ms), result) in expected.Zip(results))
        {
            // A report rounds to microseconds.
            Assert.Equal(ms ?? double.NaN, result.TotalMs?.Median ?? double.NaN, tolerance: 0.00051);
        }
    }

    private async Task<IReadOnlyList<CaseResult>> ImportAsync(string path)
    {
        var store = new RunStore(folder.PathOf("reports"), Assert.Fail);
        var imported = await Importer.ImportAsync(store, [path], new(Runs.Commit(1), Runs.Machine), default);
        return Assert.Single(imported).Run.Results;
    }
}
