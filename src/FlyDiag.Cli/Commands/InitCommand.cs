using System.CommandLine;
using FlyDiag.Cli.Output;
using FlyDiag.Configuration;
using FlyDiag.Corpus;
using FlyDiag.Input;

namespace FlyDiag.Cli.Commands;

internal static class InitCommand
{
    private static readonly Option<string[]> Preset = new Option<string[]>("--preset")
    {
        Description = "A known server; may be repeated",
    }.AcceptOnlyFromAmong([.. Presets.Names]);
    private static readonly Option<string> Language = new("--language")
    {
        Description = "The LSP language id of your own server",
        HelpName = "ID",
    };
    private static readonly Argument<string[]> Server = new("COMMAND")
    {
        Description = "After --: the command that starts your own server on stdio",
    };

    public static Command Create()
    {
        var summary = CommandLine.Describe(
            "Write a starter flydiag.toml.",
            "init --language python -- node out/server.js --stdio"
        );
        var command = new Command("init", summary) { Preset, Language, Server, MeasuringOptions.Config };
        command.SetAction(Run);
        return command;
    }

    private static int Run(ParseResult parsed)
    {
        var path = parsed.GetValue(MeasuringOptions.Config) ?? Config.DefaultName;
        if (Path.Exists(path))
        {
            throw new InputException($"{path} exists already, and is left as it is; name another file with --config");
        }

        var language = parsed.GetValue(Language);
        List<string> subjects =
        [
            .. OwnSubject(language, parsed.GetValue(Server) ?? []),
            .. (parsed.GetValue(Preset) ?? []).Distinct().Select(Presets.TextOf),
        ];
        ConfigWriter.Create(path, subjects);

        Terminal.Line(
            subjects.Count == 0
                ? $"Wrote {path}. Uncomment a subject or add your own; "
                    + "then 'flydiag doctor' checks it and 'flydiag run' measures it."
            : language is not null && CorpusLanguages.Find(language) is null
                ? $"Wrote {path}. There is no corpus for {language}: add a [[file]] as shown there, then 'flydiag run'."
            : $"Wrote {path}. 'flydiag doctor' checks it, and 'flydiag run' measures it."
        );
        return ExitCode.Fine;
    }

    private static string[] OwnSubject(string? language, string[] command) =>
        (language, command) switch
        {
            (null, []) => [],
            (null, _) or (_, []) => throw new InputException(
                "your own server needs both a language and a command: "
                    + "flydiag init --language ID -- COMMAND (a known one: --preset NAME)"
            ),
            _ => [ConfigWriter.SubjectTable(language, command)],
        };
}
