using BenchmarkDotNet.Running;
using FlyDiag.Benchmarks;

const int BadUsage = 2;
const int MeasurementFailed = 3;

bool Has(params string[] options) =>
    args.Any(argument => options.Contains(argument.Split('=')[0], StringComparer.OrdinalIgnoreCase));

// Without a filter, BenchmarkDotNet would ask which benchmarks to run.
string[] arguments = Has("--filter", "-f") ? args : [.. args, "--filter", "*"];
var summaries = BenchmarkSwitcher
    .FromAssembly(typeof(Program).Assembly)
    .Run(arguments, SuiteConfig.Create(jobIsChosen: Has("--job", "-j")))
    .ToList();
if (summaries.Count == 0 && !Has("--help", "--version", "--list", "--info"))
{
    Console.Error.WriteLine(
        "flydiag: no benchmark ran: an option is unknown or the filter matches nothing; see '--help' and '--list flat'"
    );
    return BadUsage;
}

return summaries.Any(summary => summary.HasCriticalValidationErrors || summary.Reports.Any(report => !report.Success))
    ? MeasurementFailed
    : 0;
