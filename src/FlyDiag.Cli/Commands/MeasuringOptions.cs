using System.CommandLine;
using System.Globalization;
using FlyDiag.Cli.Output;
using FlyDiag.Configuration;
using FlyDiag.Input;
using FlyDiag.Measuring.Comparing;
using FlyDiag.Measuring.Sampling;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Statistics;
using FlyDiag.Workflows.Projects;
using FlyDiag.Workflows.Selection;

namespace FlyDiag.Cli.Commands;

/// <summary>
/// The options that the measuring commands share, and the methods that read them. If a command does not have one of
/// these options, the methods treat that option as not given.
/// </summary>
internal static class MeasuringOptions
{
    private const double DefaultThresholdPercent = 5;
    private const double DefaultBudgetSeconds = 300;

    public static Option<string> Config { get; } =
        new("--config") { Description = "The configuration [default: flydiag.toml, if present]", HelpName = "FILE" };

    public static Option<string[]> Subject { get; } =
        new("--subject")
        {
            Description = "A subject to measure; * matches any text; may be repeated",
            HelpName = "NAME",
        };

    public static Option<string[]> Filter { get; } =
        new("--filter") { Description = "Cases to measure; * matches any text; may be repeated", HelpName = "GLOB" };

    public static Option<string[]> ScenarioOption { get; } =
        new("--scenario")
        {
            Description = "open, edit, type, fix, save, dependent or soak; may be repeated [default: open and edit]",
            HelpName = "NAME",
        };

    public static Option<string[]> Request { get; } =
        new("--request")
        {
            Description = "Send semantic_tokens, completion or hover with each change, and time it; may be repeated",
            HelpName = "NAME",
        };

    public static Option<string> Preset { get; } =
        new Option<string>("--preset") { Description = "Which cases, and how many samples" }.AcceptOnlyFromAmong(
            "quick",
            "full"
        );

    public static Option<string> MeasureOption { get; } =
        new Option<string>("--measure")
        {
            Description =
                "Take times, count the work, or both. With work alone, time is checked only for a pass that takes "
                + $"{RoughRule.PromisedRatio} times as long and {RoughRule.PromisedMs} ms longer "
                + "[default: both, where counting is quick]",
        }.AcceptOnlyFromAmong("time", "work", "both");

    public static Option<string> ShardOption { get; } =
        new("--shard") { Description = "Measure the I-th of N parts of the cases", HelpName = "I/N" };

    public static Option<string> Project { get; } =
        new("--project")
        {
            Description = "Measure files of this C# project instead of the corpus",
            HelpName = "X.csproj",
        };

    public static Option<string[]> ProjectFile { get; } =
        new("--file")
        {
            Description = "A file of the C# or Kotlin project to measure; may be repeated",
            HelpName = "FILE",
        };

    public static Option<string[]> Analyzer { get; } =
        new("--analyzer")
        {
            Description = "Analyzers for the built-in C# pipelines; may be repeated",
            HelpName = "DLL",
        };

    public static Option<string> Launches { get; } =
        new("--launches")
        {
            Description = "How often each subject is started afresh [quick: 2, full: 3]",
            HelpName = "N",
        };

    public static Option<string> Rounds { get; } =
        new("--rounds")
        {
            Description =
                "Samples per case and launch, instead of as many as the time allows; "
                + "rounded up to a multiple of the number of subjects that take turns",
            HelpName = "N",
        };

    public static Option<bool> Trace { get; } =
        new("--trace") { Description = "Save the timed message logs under the reports folder" };

    public static Option<string> Threshold { get; } =
        new("--threshold")
        {
            Description = $"The smallest change that matters [default: {DefaultThresholdPercent}%, and 1% of a count]",
            HelpName = "PERCENT",
        };

    public static Option<string> Budget { get; } =
        new("--budget")
        {
            Description = $"The time for one comparison, without its builds [default: {DefaultBudgetSeconds}]",
            HelpName = "SECONDS",
        };

    public static Option<string[]> Gate { get; } =
        new("--gate")
        {
            Description =
                "Other metrics whose rise is a regression: "
                + string.Join(
                    ", ",
                    MetricCatalog
                        .All.Where(metric => !metric.GatesByDefault || metric.IsCounted)
                        .Select(metric => metric.Name)
                ),
            HelpName = "LIST",
        };

    public static Option<string> Markdown { get; } =
        new("--markdown") { Description = "Also write the result to this file as Markdown", HelpName = "FILE" };

    public static Option<bool> Releases { get; } =
        new("--releases")
        {
            Description = "Name the subject's published versions in place of commits",
            Arity = ArgumentArity.Zero,
        };

    public static Option<bool> NoProfile { get; } =
        new("--no-profile") { Description = "Do not profile a commit that is to blame", Arity = ArgumentArity.Zero };

    /// <summary>The options that every command which measures a set of cases accepts.</summary>
    public static Option[] WorkloadOptions { get; } =
    [Subject, Filter, ScenarioOption, Request, Preset, Config, CommonOptions.Reports, CommonOptions.Json, Trace];

    /// <summary>Adds the options to the command, and returns the command.</summary>
    public static Command With(this Command command, params Option[] options)
    {
        Array.ForEach(options, command.Add);
        return command;
    }

    /// <summary>Reads the configuration and the options that choose the subjects and cases.</summary>
    public static WorkloadRequest RequestOf(ParseResult parsed, string defaultPreset = "quick") =>
        new(ConfigReader.Read(parsed.GetValue(Config)))
        {
            Subjects = parsed.GetValue(Subject) ?? [],
            Filters = parsed.GetValue(Filter) ?? [],
            Scenarios =
            [
                .. (parsed.GetValue(ScenarioOption) ?? []).Select(name =>
                    ScenarioNames.Parse(name, problem => new InputException(problem))
                ),
            ],
            Requests =
            [
                .. (parsed.GetValue(Request) ?? []).Select(name =>
                    KnownNames.Request(name, problem => new InputException(problem))
                ),
            ],
            IsFull = (parsed.GetValue(Preset) ?? defaultPreset) == "full",
            Shard = parsed.GetValue(ShardOption) is { } shard ? Shard.Parse(shard) : null,
            Project = parsed.GetValue(Project) is { } project ? RequireFile(project) : null,
            ProjectFiles = [.. (parsed.GetValue(ProjectFile) ?? []).Select(RequireFile)],
            Analyzers = [.. (parsed.GetValue(Analyzer) ?? []).Select(RequireFile)],
        };

    public static Task<UserProject> ProjectOf(
        ParseResult parsed,
        WorkloadRequest request,
        CancellationToken cancellation
    ) =>
        UserProject.FindAsync(
            request.Config,
            parsed.GetValue(CommonOptions.Reports) ?? "reports",
            new TerminalProgress(),
            cancellation
        );

    /// <summary>
    /// If <c>--releases</c> is given, returns a project whose revisions are published releases, and a request that is
    /// narrowed to the subjects that have releases. Otherwise returns both unchanged.
    /// </summary>
    /// <param name="ends">The versions that the user named. Null entries are ignored.</param>
    public static async Task<(UserProject Project, WorkloadRequest Request)> WithReleasesAsync(
        ParseResult parsed,
        WorkloadRequest request,
        UserProject project,
        IEnumerable<string?> ends,
        CancellationToken cancellation
    ) =>
        parsed.GetValue(Releases)
            ? await project.WithReleasesAsync(request, [.. ends.OfType<string>()], cancellation)
            : (project, request);

    public static SamplingPlan PlanOf(ParseResult parsed, WorkloadRequest request, UserProject project)
    {
        var plan = request.IsFull ? SamplingPlan.Full : SamplingPlan.Quick;
        var rounds = ParseCount(parsed, Rounds);
        return plan with
        {
            Launches = ParseCount(parsed, Launches) ?? plan.Launches,
            LeastRounds = rounds ?? plan.LeastRounds,
            MostRounds = rounds ?? plan.MostRounds,
            TraceDirectory = TraceDirectoryOf(parsed, project),
        };
    }

    /// <summary>
    /// Reads the options of a comparison, and combines them with the gates and thresholds of the configuration.
    /// </summary>
    /// <param name="profiler">What the command uses the profiler for, unless <c>--no-profile</c> is given.</param>
    public static ComparisonOptions ComparisonOptionsOf(
        ParseResult parsed,
        UserProject project,
        ProfilerUse profiler
    ) =>
        new(
            (ParsePositive(parsed, Threshold, "%") ?? DefaultThresholdPercent) / 100,
            TimeSpan.FromSeconds(ParsePositive(parsed, Budget, "s") ?? DefaultBudgetSeconds)
        )
        {
            Measure = MeasureOf(parsed),
            CountThreshold = ParsePositive(parsed, Threshold, "%") / 100 ?? ComparisonOptions.UsualCountThreshold,
            Gates =
            [
                .. project.Config.Gates,
                .. from list in parsed.GetValue(Gate) ?? []
                from name in list.Split(',', StringSplitOptions.TrimEntries)
                select KnownNames.Metric(name, problem => new InputException($"--gate: {problem}")),
            ],
            Profiler = parsed.GetValue(NoProfile) ? ProfilerUse.Never : profiler,
            Thresholds = project.Config.Thresholds,
            TraceDirectory = TraceDirectoryOf(parsed, project),
        };

    public static Measure MeasureOf(ParseResult parsed) =>
        parsed.GetValue(MeasureOption) is { } name ? Enum.Parse<Measure>(name, ignoreCase: true) : Measure.Usual;

    public static string? TraceDirectoryOf(ParseResult parsed, UserProject project) =>
        parsed.GetValue(Trace) ? project.TraceDirectory : null;

    /// <summary>Writes the text to the file that <c>--markdown</c> names, if that option is given.</summary>
    public static void WriteMarkdown(ParseResult parsed, string text)
    {
        if (parsed.GetValue(Markdown) is { } path)
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
            File.WriteAllText(path, text);
        }
    }

    /// <summary>Parses an option as a whole number of at least 1. Returns null if the option is not given.</summary>
    public static int? ParseCount(ParseResult parsed, Option<string> option)
    {
        if (parsed.GetValue(option) is not { } text)
        {
            return null;
        }

        if (int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var count) && count >= 1)
        {
            return count;
        }

        throw new InputException($"{option.Name} must be a whole number from 1, not '{text}'");
    }

    /// <summary>
    /// Parses an option as a positive number, which may end in the unit. Returns null if the option is not given.
    /// </summary>
    public static double? ParsePositive(ParseResult parsed, Option<string> option, string unit)
    {
        if (parsed.GetValue(option) is not { } text)
        {
            return null;
        }

        var number = text.TrimEnd([.. unit]);
        if (
            double.TryParse(number, NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out var value)
            && value is > 0 and <= 1e6
        )
        {
            return value;
        }

        throw new InputException($"{option.Name} must be a number above 0, such as 2.5 or 10{unit}, not '{text}'");
    }

    /// <summary>Returns the absolute path of a file, and throws if the file does not exist.</summary>
    public static string RequireFile(string path) =>
        File.Exists(path) ? Path.GetFullPath(path) : throw new InputException($"{path}: no such file");
}
