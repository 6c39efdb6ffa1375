using System.CommandLine;
using FlyDiag.Cli.Output;
using FlyDiag.Input;
using FlyDiag.Results;
using FlyDiag.Results.Exporting;
using FlyDiag.Results.Model;
using FlyDiag.Results.Storage;
using FlyDiag.Results.Trends;
using FlyDiag.Workflows.Git;

namespace FlyDiag.Cli.Commands;

/// <summary>The <c>export</c> command, which writes stored results in a format that another tool reads.</summary>
internal static class ExportCommand
{
    public static Command Create()
    {
        var format = new Option<string>("--format")
        {
            Description = "What to write",
            Required = true,
            HelpName = string.Join('|', ExportFormat.All.Select(known => known.Name)),
        };
        var commit = new Option<string>("--commit")
        {
            Description = "Only this commit [default: all for csv and json, else the checked-out one]",
            HelpName = "REV",
        };
        var output = new Option<string>("--output")
        {
            Description = "Write to this file, not to stdout",
            HelpName = "FILE",
        };
        var command = new Command(
            "export",
            CommandLine.Describe("Write stored results for another tool.", "export --format csv --output results.csv")
        )
        {
            format,
            commit,
            output,
            CommonOptions.Reports,
        };
        command.SetAction(
            async (parsed, cancellation) =>
            {
                var chosen = ExportFormat.All.FirstOrDefault(known => known.Name == parsed.GetValue(format))
                    ?? throw new InputException(
                        $"unknown format '{parsed.GetValue(format)}'; "
                            + $"use {string.Join(", ", ExportFormat.All.Select(known => known.Name))}"
                    );
                var store = new RunStore(parsed.GetValue(CommonOptions.Reports)!, Terminal.Warn);
                var commits = await ChooseCommitsAsync(store, chosen, parsed.GetValue(commit), cancellation);
                if (chosen.WriteEach is { } writeEach && commits.Count > 1)
                {
                    using var stream = OpenOutput(parsed.GetValue(output));
                    writeEach(commits.SelectMany(store.Load), stream);
                    return ExitCode.Success;
                }

                var runs = StoredRuns.Require(store, [.. commits.SelectMany(store.Load)]);
                if (!chosen.HoldsFailures)
                {
                    WarnOfOmittedFailures(runs);
                }

                var text = chosen.Write(runs);
                using var writer = new StreamWriter(OpenOutput(parsed.GetValue(output)));
                await writer.WriteAsync(text);
                return ExitCode.Success;
            }
        );
        return command;
    }

    /// <summary>
    /// Returns the commit that the user named. If none was named, returns all stored commits for a format that holds a
    /// history, and the current commit for any other format.
    /// </summary>
    private static async Task<List<string>> ChooseCommitsAsync(
        RunStore store,
        ExportFormat format,
        string? revision,
        CancellationToken cancellation
    )
    {
        if (revision is not null)
        {
            return [await FindStoredCommitAsync(store, revision, cancellation)];
        }

        if (format.HoldsHistory)
        {
            return CommitsOldestFirst(store);
        }

        return [await CurrentOrNewestCommitAsync(store, cancellation)];
    }

    private static void WarnOfOmittedFailures(IReadOnlyList<Run> runs)
    {
        foreach (var failed in ExportRow.Of(runs).Where(row => row.Point.Value is null))
        {
            Terminal.Warn($"{failed.Name} is left out: its status is {ResultJson.NameOf(failed.Point.Status)}");
        }
    }

    private static List<string> CommitsOldestFirst(RunStore store) =>
        [
            .. RunHistory
                .From(StoredRuns.Require(store, store.LoadHeads()))
                .Commits.Select(commit => commit.Id)
                .Distinct(),
        ];

    /// <summary>
    /// Returns the stored commit that a revision names. A stored id, or a prefix of one, is found without git, so that
    /// imported commits and commits that a rebase removed can be exported too.
    /// </summary>
    private static async Task<string> FindStoredCommitAsync(
        RunStore store,
        string revision,
        CancellationToken cancellation
    )
    {
        var stored = store.Commits();
        var id = stored.Contains(revision) ? revision : await ResolveAsync(revision, cancellation);
        var matches = id is null
            ? stored.Where(commit => revision.Length > 0 && commit.StartsWith(revision, StringComparison.Ordinal))
            : stored.Where(commit => commit == id);
        return matches.ToList() switch
        {
            [var only] => only,
            [] => throw new InputException($"no results for '{revision}' in {store.Root}"),
            _ => throw new InputException($"'{revision}' is the start of several stored commits; give more of it"),
        };
    }

    /// <summary>
    /// Returns the checked-out commit if it has stored results, and otherwise the newest stored commit.
    /// </summary>
    private static async Task<string> CurrentOrNewestCommitAsync(RunStore store, CancellationToken cancellation)
    {
        var head = await ResolveAsync("HEAD", cancellation) ?? CommitInfo.None.Id;
        if (store.RunIds(head).Count > 0)
        {
            return head;
        }

        var newest = CommitsOldestFirst(store)[^1];
        Terminal.Warn($"no results for this checkout; exporting the newest stored commit, {newest}");
        return newest;
    }

    private static async Task<string?> ResolveAsync(string revision, CancellationToken cancellation) =>
        await GitRepository.FindAsync(cancellation) is { } repository
            ? await repository.TryResolveAsync(revision, cancellation)
            : null;

    private static Stream OpenOutput(string? path)
    {
        if (path is null or "-")
        {
            return Console.OpenStandardOutput();
        }

        if (path.Length == 0 || Directory.Exists(path))
        {
            throw new InputException($"--output needs a file's name, and '{path}' is not one");
        }

        // The file is written in place. Renaming a temporary file over it would replace a link, a pipe or a device
        // instead of writing to it.
        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
        return new FileStream(path, FileMode.Create, FileAccess.Write, FileShare.Read);
    }
}
