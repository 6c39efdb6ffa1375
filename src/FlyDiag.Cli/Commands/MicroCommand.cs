using System.CommandLine;
using FlyDiag.Cli.Output;
using FlyDiag.Input;
using FlyDiag.Reporting;
using FlyDiag.Workflows;
using FlyDiag.Workflows.Running;
using static FlyDiag.Cli.Commands.MeasuringOptions;

namespace FlyDiag.Cli.Commands;

/// <summary>The <c>micro</c> command, which runs a BenchmarkDotNet suite and stores its results.</summary>
internal static class MicroCommand
{
    private static readonly Option<string> Suite = new("--suite")
    {
        Description = "The BenchmarkDotNet project [default: 'benchmarks' in the configuration]",
        HelpName = "X.csproj",
    };

    private static readonly Option<string> Against = new("--against")
    {
        Description = "Run the suite at this revision too, and print the ratios",
        HelpName = "BASE",
    };

    public static Command Create()
    {
        var summary = CommandLine.Describe(
            "Run a BenchmarkDotNet suite and store its results. All other options go to BenchmarkDotNet.",
            "micro --filter '*Climb*' --job short"
        );
        var command = new Command("micro", summary) { TreatUnmatchedTokensAsErrors = false }.With(
            Suite,
            Against,
            Config,
            CommonOptions.Reports
        );
        command.SetAction(RunAsync);
        return command;
    }

    private static async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var request = RequestOf(parsed);
        var project = await ProjectOf(parsed, request, cancellation);
        var suite = parsed.GetValue(Suite) is { } given
            ? RequireFile(given)
            : BenchmarkSuite.Find(project)
                ?? throw new InputException(
                    "there is no suite to run; name a project with --suite, "
                        + $"or as 'benchmarks' in {request.Config.Path}"
                );
        project.Store.EnsureWritable();

        var arguments = parsed.UnmatchedTokens;
        var against = parsed.GetValue(Against);

        // The table of two revisions shows allocations, which BenchmarkDotNet measures only when asked to.
        if (against is not null && !arguments.Any(argument => argument is "--memory" or "-m"))
        {
            arguments = [.. arguments, "--memory"];
        }

        var (baseRuns, baseFailure) = against is null
            ? ([], null)
            : await BenchmarkSuite.RunAtAsync(against, suite, arguments, project, cancellation);
        var (stored, failure) = await BenchmarkSuite.RunAsync(suite, arguments, project, cancellation);
        failure ??= baseFailure;
        if (against is not null && stored.Count > 0)
        {
            BenchmarkTable.Print(baseRuns, stored);
        }

        if (stored.Count > 0)
        {
            Report.Update(project.Store, baseRuns.Concat(stored).Select(run => run.Commit.Id));
            Terminal.Line(
                $"Report of {ProgressFormat.Commit(stored[0].Commit)}: "
                    + $"{ProgressFormat.Path(Report.CommitPagePath(project.Store, stored[0].Commit.Id))}"
            );
        }

        if (failure is null)
        {
            return ExitCode.Of(stored);
        }

        Terminal.Error(stored.Count > 0 ? "some benchmarks failed; see above" : "no benchmark ran; see above");
        return stored.Count > 0 ? ExitCode.MeasurementFailed : ExitCode.BadInput;
    }
}
