using FlyDiag.Measuring;
using FlyDiag.Results.Model;

namespace FlyDiag.Workflows.Causes;

/// <summary>
/// Tells which functions were added or edited since another revision, where their source file is at hand.
/// </summary>
/// <param name="placed">The functions have their lines in this revision.</param>
internal sealed class EditedCode(Subject placed, Subject other)
{
    private readonly Dictionary<CodeFunction, bool> answers = [];
    private readonly Dictionary<string, (string[] Lines, string OtherText)?> files = [];

    public bool Contains(CodeFunction function)
    {
        if (!answers.TryGetValue(function, out var isEdited))
        {
            answers[function] = isEdited = IsEdited(function);
        }

        return isEdited;
    }

    /// <summary>
    /// Gives the lines of a function by their indentation, which needs no parser for each language. The first line is
    /// its declaration on Node, and a statement in its body on .NET and the JVM.
    /// </summary>
    internal static string TextOf(string name, IReadOnlyList<string> lines, int line)
    {
        var first = lines[line - 1];
        var isDeclaration = first.Contains(name.Split('.')[^1], StringComparison.Ordinal);
        var least = IndentOf(first) + (isDeclaration ? 1 : 0);
        var body = lines.Skip(line).TakeWhile(text => string.IsNullOrWhiteSpace(text) || IndentOf(text) >= least);
        return string.Join('\n', body.Prepend(first)).TrimEnd();
    }

    private bool IsEdited(CodeFunction function)
    {
        if (function is not { File: { } file, Line: > 0 and { } line })
        {
            return false;
        }

        if (!files.TryGetValue(file, out var source))
        {
            files[file] = source = Read(file);
        }

        return source is var (lines, otherText)
            && line <= lines.Length
            && !otherText.Contains(TextOf(function.Name, lines, line), StringComparison.Ordinal);
    }

    private (string[], string)? Read(string file)
    {
        var (here, there) = (Path.Combine(placed.Root, file), Path.Combine(other.Root, file));
        if (!File.Exists(here))
        {
            return null;
        }

        return (File.ReadAllLines(here), File.Exists(there) ? File.ReadAllText(there).ReplaceLineEndings("\n") : "");
    }

    private static int IndentOf(string line) => line.Length - line.TrimStart().Length;
}
