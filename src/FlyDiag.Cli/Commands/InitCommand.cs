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
            "Write GitHub workflows for the configured subjects; SOURCE is this tool's git URL [default: the one that it was built from]",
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
        var (file, server) = FileAndCommand(parsed);
        var namesServer =
            file is not null || server.Length > 0 || new Option[] { Preset, Language, Settings, NoCheck }.Any(IsGiven);
        if (new[] { namesServer, IsGiven(Analyzer), IsGiven(GitHub) }.Count(isChosen => isChosen) > 1)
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
            server,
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

        return ExitCode.Fine;

        bool IsGiven(Option option) => parsed.GetResult(option) is { Implicit: false };
    }

    private static async Task<int> WriteWorkflowsAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var config = ConfigReader.Read(parsed.GetValue(MeasuringOptions.Config));
        var project = await UserProject.FindAsync(config, "reports", new TerminalProgress(), cancellation);
        var (written, toDo) = await GitHubSetup.RunAsync(project, parsed.GetValue(GitHub), cancellation);
        Terminal.Line($"Wrote {string.Join(" and ", written.Select(Figures.Path))}. What is left to do:");
        toDo.ForEach(step => Terminal.Line($"- {step}"));
        return ExitCode.Fine;
    }

    private static JsonObject? SettingsOf(ParseResult parsed)
    {
        try
        {
            return parsed.GetValue(Settings) is { } text
                ? JsonNode.Parse(text, documentOptions: new() { AllowDuplicateProperties = false }) as JsonObject
                    ?? throw new JsonException()
                : null;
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

    /// <summary>Without the separator, the words are a command if a language is given, and else a file.</summary>
    private static (string? File, string[] Command) FileAndCommand(ParseResult parsed)
    {
        var words = parsed.GetValue(Words) ?? [];
        var separated = parsed.Tokens.SkipWhile(token => token.Type != TokenType.DoubleDash).Count();
        var before =
            separated > 0 ? words.Length - (separated - 1)
            : parsed.GetValue(Language) is null ? words.Length
            : 0;
        return before <= 1
            ? (before == 1 ? words[0] : null, words[before..])
            : throw new InputException("init takes one file; the server's command goes after --");
    }

    private static string NextStep(InitResult result)
    {
        var config = result.Config;
        var lacking =
            config.Files.Count > 0
                ? null
                : config.Subjects.FirstOrDefault(subject => CorpusLanguages.Find(subject.Language) is null);
        var scenarios = string.Join(", ", config.Scenarios.Select(scenario => ResultJson.NameOf(scenario)));
        if (config.Subjects.Count == 0)
        {
            return "Fill in its subject; then 'flydiag doctor' checks it and 'flydiag run' measures it.";
        }

        if (lacking is not null)
        {
            return $"There is no corpus for {lacking.Language}: let 'flydiag init FILE -- COMMAND' choose a place in a file of yours.";
        }

        if (result.Failures.Count > 0)
        {
            return "It does not work yet; once you have mended that, 'flydiag doctor' checks it.";
        }

        if (config.Cases.Count > 0)
        {
            return "It works. 'flydiag compare HEAD^ HEAD --measure work' checks the last commit, and 'flydiag init --github' sets up CI.";
        }

        return scenarios.Length > 0
            ? $"'flydiag run' measures {scenarios}."
            : "'flydiag doctor' checks it, and 'flydiag run' measures it.";
    }
}
