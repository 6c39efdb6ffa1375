using System.CommandLine;
using FlyDiag.Cli.Output;
using FlyDiag.Corpus;
using FlyDiag.Input;

namespace FlyDiag.Cli.Commands;

/// <summary>The <c>corpus</c> command, which writes the generated source files to a folder or verifies them.</summary>
internal static class CorpusCommand
{
    /// <summary>The error of a failed verification names at most this many differences.</summary>
    private const int MaxListed = 5;

    public static Command Create()
    {
        var directory = new Argument<string>("DIR")
        {
            Description = "The corpus folder",
            DefaultValueFactory = _ => "corpus",
        };
        var all = new Option<bool>("--all") { Description = "Write every size, not only the 100-line files" };
        var verify = new Option<bool>("--verify")
        {
            Description = "Write nothing; check that the folder holds what the generators produce",
        };
        var command = new Command(
            "corpus",
            CommandLine.Describe(
                "Write or verify the generated source files and their manifest.",
                "corpus --all samples"
            )
        )
        {
            directory,
            all,
            verify,
        };
        command.SetAction(parsed =>
            (parsed.GetRequiredValue(directory), parsed.GetValue(verify)) switch
            {
                ("", _) => throw new InputException("the folder's name is empty"),
                (var root, true) => Verify(root),
                (var root, false) => Write(root, parsed.GetValue(all)),
            }
        );
        return command;
    }

    private static int Write(string root, bool all)
    {
        var written = new CorpusFolder(root).Write(all);
        Terminal.Line($"Wrote the manifest and {written} files to {root}");
        return ExitCode.Success;
    }

    private static int Verify(string root)
    {
        var differences = new CorpusFolder(root).Differences();
        if (differences.Count > 0)
        {
            var more = differences.Count > MaxListed ? $" and {differences.Count - MaxListed} more" : "";
            throw new InputException(
                $"{root}: {string.Join(", ", differences.Take(MaxListed))}{more}; "
                    + "run without --verify to write it again"
            );
        }

        Terminal.Line($"{root} matches the generators");
        return ExitCode.Success;
    }
}
