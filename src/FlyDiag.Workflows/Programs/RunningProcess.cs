using FlyDiag.Measuring.Processes;

namespace FlyDiag.Workflows.Programs;

/// <summary>
/// The files whose code a process runs, with symbolic links resolved. On a system without /proc, none are found.
/// </summary>
/// <param name="Program">
/// The process's executable or, for an interpreter, its script. It is null if that cannot be found.
/// </param>
/// <param name="Loaded">The executable and the libraries that are mapped into the process's memory.</param>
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

    private static string? ScriptOf(int id, string[] words)
    {
        if (CommandWords.ScriptOf(words) is not { } word || LinkOf(id, "cwd") is not { } folder)
        {
            return null;
        }

        var script = Folders.ResolveLinks(Path.Combine(folder, word));
        return File.Exists(script) ? PythonEnvironment.SourceOf(script) ?? script : null;
    }

    private static string? LinkOf(int id, string name)
    {
        try
        {
            return ProcFiles.Exist ? new FileInfo($"/proc/{id}/{name}").LinkTarget : null;
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            // The process has ended, or belongs to another user.
            return null;
        }
    }
}
