using FlyDiag.Measuring;
using FlyDiag.Results.Model;

namespace FlyDiag.Workflows.Causes;

/// <summary>
/// Finds out which functions were added or edited since another revision, as far as their source files are available.
/// </summary>
/// <param name="placed">The subject at the revision to which the functions' line numbers refer.</param>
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
    /// Returns the text of a function. Its end is found by indentation, which needs no parser for each language. The
    /// given line is the function's declaration on Node, and a statement in its body on .NET and the JVM.
    /// </summary>
    internal static string TextOf(string name, IReadOnlyList<string> lines, int line)
    {
        var first = lines[line - 1];
        var isDeclaration = first.Contains(name.Split('.')[^1], StringComparison.Ordinal);
        var leastIndent = IndentOf(first) + (isDeclaration ? 1 : 0);
        var body = lines.Skip(line).TakeWhile(text => string.IsNullOrWhiteSpace(text) || IndentOf(text) >= leastIndent);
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
