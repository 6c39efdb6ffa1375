using FlyDiag.Measuring.Processes;

namespace FlyDiag.Workflows.Programs;

/// <summary>The files that a process runs, with links followed. Without /proc there are none.</summary>
/// <param name="Program">Its executable or, for an interpreter, its script; null if it has none.</param>
/// <param name="Loaded">The executable and the libraries in its memory.</param>
internal sealed record RunningProcess(string? Program, IReadOnlyList<string> Loaded)
{
    public static RunningProcess Of(int id)
    {
        var words = ProcFiles.Read($"{id}/cmdline").Split('\0', StringSplitOptions.RemoveEmptyEntries);
        var program =
            words is [var first, ..] && CommandWords.IsInterpreter(first) ? ScriptOf(id, words) : LinkOf(id, "exe");
        var loaded =
            from line in ProcFiles.Read($"{id}/maps").Split('\n')
            let fields = line.Split(' ', 6)
            where fields is [_, [_, _, 'x', _], _, _, _, _] || CommandWords.NamesCode(line)
            let path = fields[^1].TrimStart()
            where Path.IsPathRooted(path)
            select path;
        return new RunningProcess(program, [.. loaded.Distinct()]);
    }

    private static string? ScriptOf(int id, string[] words) =>
        CommandWords.ScriptOf(words) is { } word
        && LinkOf(id, "cwd") is { } folder
        && Folders.Real(Path.Combine(folder, word)) is var script
        && File.Exists(script)
            ? PythonEnvironment.SourceOf(script) ?? script
            : null;

    private static string? LinkOf(int id, string name)
    {
        try
        {
            return ProcFiles.Exist ? new FileInfo($"/proc/{id}/{name}").LinkTarget : null;
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            // It has ended, or belongs to another user.
            return null;
        }
    }
}
