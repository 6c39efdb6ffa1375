using System.CommandLine;
using System.CommandLine.Parsing;
using System.Text.Json;
using System.Text.Json.Nodes;
using FlyDiag.Cli.Output;
using FlyDiag.Configuration;
using FlyDiag.Corpus;
using FlyDiag.Input;
using FlyDiag.Results;
using FlyDiag.Workflows;
using FlyDiag.Workflows.GitHub;
using FlyDiag.Workflows.Inspecting;
using FlyDiag.Workflows.Projects;

namespace FlyDiag.Cli.Commands;

/// <summary>
/// The <c>init</c> command, which writes a first flydiag.toml for a server or an analyzer, or writes the GitHub
/// workflows.
/// </summary>
internal static class InitCommand
{
    private static readonly Option<string[]> Preset = new Option<string[]>("--preset")
    {
        Description = $"A known server, which may be repeated: {string.Join(", ", Presets.Names)}",
        HelpName = "NAME",
    }.AcceptOnlyFromAmong([.. Presets.Names]);

    private static readonly Option<string> Language = new("--language")
    {
        Description = "The LSP language id of your own server [default: the file's, or the preset's]",
        HelpName = "ID",
    };

    private static readonly Option<string> Settings = new("--settings")
    {
        Description = "What the server is told when it asks for its configuration",
        HelpName = "JSON",
    };

    private static readonly Option<bool> NoCheck = new("--no-check")
    {
        Description = "Do not start the server to find the scenarios that it supports",
    };

    private static readonly Option<string> Analyzer = new("--analyzer")
    {
        Description = "Measure the Roslyn analyzer that this project builds",
        HelpName = "PROJECT.csproj",
    };

    private static readonly Option<string> GitHub = new("--github")
    {
        Description =
            "Write GitHub workflows for the configured subjects; "
            + "SOURCE is this tool's git URL [default: the one that it was built from]",
        HelpName = "SOURCE",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private static readonly Argument<string[]> Words = new("FILE -- COMMAND")
    {
        Description = "A file of yours to measure, if any; after --, the command that starts your server on stdio",
    };

    public static Command Create()
    {
        var summary = CommandLine.Describe(
            "Write a flydiag.toml for your server or analyzer and try it, or write workflows for GitHub.",
            "init style.css -- vscode-css-language-server --stdio"
        );
        var command = new Command("init", summary)
        {
            Preset,
            Language,
            Settings,
            NoCheck,
            Analyzer,
            GitHub,
            Words,
            MeasuringOptions.Config,
        };
        command.SetAction(RunAsync);
        return command;
    }

    private static async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var path = parsed.GetValue(MeasuringOptions.Config) ?? Config.DefaultName;
        var (file, serverCommand) = FileAndCommand(parsed);
        var setsUpServer =
            file is not null
            || serverCommand.Length > 0
            || new Option[] { Preset, Language, Settings, NoCheck }.Any(IsGiven);
        if (new[] { setsUpServer, IsGiven(Analyzer), IsGiven(GitHub) }.Count(isChosen => isChosen) > 1)
        {
            throw new InputException(
                "init sets up a server, an analyzer or the workflows, and only one of them at a time"
            );
        }

        if (IsGiven(GitHub))
        {
            return await WriteWorkflowsAsync(parsed, cancellation);
        }

        var request = new InitRequest(
            path,
            parsed.GetValue(Language),
            file,
            serverCommand,
            parsed.GetValue(Preset) ?? [],
            Check: !parsed.GetValue(NoCheck)
        )
        {
            Settings = SettingsOf(parsed),
        };
        var result = parsed.GetValue(Analyzer) is { } analyzer
            ? await AnalyzerSetup.RunAsync(path, analyzer, new TerminalProgress(), cancellation)
            : await new InitWorkflow(request, new TerminalProgress()).RunAsync(cancellation);
        FailureList.Print(
            result.Failures.Select(failed =>
                (failed.Subject, file ?? "the corpus", failed.Failure.Detail, failed.Failure.StderrTail)
            )
        );
        if (!result.IsWritten)
        {
            Terminal.Error($"it reported none of the lines that were tried, so {path} is not written");
            return ExitCode.MeasurementFailed;
        }

        Terminal.Line($"Wrote {path}. {NextStep(result)}");
        if (await ReportsIgnoring.IsNeededAsync(cancellation))
        {
            OfferToIgnoreReports();
        }

        return ExitCode.Success;

        bool IsGiven(Option option) => parsed.GetResult(option) is { Implicit: false };
    }

    private static async Task<int> WriteWorkflowsAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var config = ConfigReader.Read(parsed.GetValue(MeasuringOptions.Config));
        var project = await UserProject.FindAsync(config, "reports", new TerminalProgress(), cancellation);
        var (written, toDo) = await GitHubSetup.RunAsync(project, parsed.GetValue(GitHub), cancellation);
        Terminal.Line($"Wrote {string.Join(" and ", written.Select(ProgressFormat.Path))}. What is left to do:");
        toDo.ForEach(step => Terminal.Line($"- {step}"));
        return ExitCode.Success;
    }

    private static JsonObject? SettingsOf(ParseResult parsed)
    {
        if (parsed.GetValue(Settings) is not { } text)
        {
            return null;
        }

        try
        {
            var settings = JsonNode.Parse(text, documentOptions: new() { AllowDuplicateProperties = false });
            return settings as JsonObject ?? throw new JsonException();
        }
        catch (JsonException)
        {
            throw new InputException("""--settings takes a JSON object, such as '{"css": {"validate": true}}'""");
        }
    }

    private static void OfferToIgnoreReports()
    {
        const string Question = "Results go to reports/, which git does not ignore.";
        if (Console.IsInputRedirected || Console.IsOutputRedirected)
        {
            Terminal.Line($"{Question} To ignore it: echo {ReportsIgnoring.Line} >> {ReportsIgnoring.FileName}");
            return;
        }

        Console.Write($"{Question} Add it to {ReportsIgnoring.FileName}? [Y/n] ");
        if (Console.ReadLine()?.Trim().ToLowerInvariant() is "" or "y" or "yes")
        {
            ReportsIgnoring.Add();
        }
    }

    /// <summary>
    /// Splits the positional arguments at "--" into the file to measure and the server's command. Without "--", the
    /// arguments are the command if <c>--language</c> is given, and otherwise the file.
    /// </summary>
    private static (string? File, string[] Command) FileAndCommand(ParseResult parsed)
    {
        var words = parsed.GetValue(Words) ?? [];
        var tokensFromSeparator = parsed.Tokens.SkipWhile(token => token.Type != TokenType.DoubleDash).Count();
        int fileCount;
        if (tokensFromSeparator > 0)
        {
            var commandLength = tokensFromSeparator - 1;
            fileCount = words.Length - commandLength;
        }
        else
        {
            fileCount = parsed.GetValue(Language) is null ? words.Length : 0;
        }

        if (fileCount > 1)
        {
            throw new InputException("init takes one file; the server's command goes after --");
        }

        return (fileCount == 1 ? words[0] : null, words[fileCount..]);
    }

    /// <summary>Returns the advice on what to do next, which is printed once the configuration is written.</summary>
    private static string NextStep(InitResult result)
    {
        var config = result.Config;
        var withoutCorpus =
            config.Files.Count > 0
                ? null
                : config.Subjects.FirstOrDefault(subject => CorpusLanguages.Find(subject.Language) is null);
        var scenarios = string.Join(", ", config.Scenarios.Select(scenario => ResultJson.NameOf(scenario)));
        if (config.Subjects.Count == 0)
        {
            return "Fill in its subject; then 'flydiag doctor' checks it and 'flydiag run' measures it.";
        }

        if (withoutCorpus is not null)
        {
            return $"There is no corpus for {withoutCorpus.Language}: "
                + "let 'flydiag init FILE -- COMMAND' choose a place in a file of yours.";
        }

        if (result.Failures.Count > 0)
        {
            return "It does not work yet; once you have fixed that, 'flydiag doctor' checks it.";
        }

        if (config.Cases.Count > 0)
        {
            return "It works. 'flydiag compare HEAD^ HEAD --measure work' checks the last commit, "
                + "and 'flydiag init --github' sets up CI.";
        }

        return scenarios.Length > 0
            ? $"'flydiag run' measures {scenarios}."
            : "'flydiag doctor' checks it, and 'flydiag run' measures it.";
    }
}
