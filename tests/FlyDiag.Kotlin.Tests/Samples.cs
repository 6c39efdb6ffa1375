using System.Text.RegularExpressions;
using FlyDiag.Corpus;

namespace FlyDiag.Kotlin.Tests;

internal sealed record Sample(string Text, List<(int Line, string Id)> Expected);

/// <summary>
/// The fixtures, whose comments name the expected diagnostics, and corpus files with their edit typed in.
/// </summary>
internal static partial class Samples
{
    public static ICorpusLanguage Corpus { get; } = CorpusLanguages.Find("kotlin");

    public static Dictionary<string, Sample> All { get; } =
        new([
            .. Directory.GetFiles(Checkout.PathOf("tests/FlyDiag.Kotlin.Tests/Fixtures")).Order().Select(Fixture),
            .. Corpus.Shapes.Select(shape => Generated(shape, 100)),
            Generated(CorpusShapes.Suppressed, 1_000),
            Generated(CorpusShapes.ManyWarnings, 1_000),
        ]);

    private static KeyValuePair<string, Sample> Fixture(string path)
    {
        var marks = File.ReadLines(path)
            .Select((line, index) => (Line: index + 1, Id: Mark().Match(line).Groups[1].Value));
        return new(
            Path.GetFileNameWithoutExtension(path),
            new Sample(File.ReadAllText(path), [.. marks.Where(mark => mark.Id != "")])
        );
    }

    private static KeyValuePair<string, Sample> Generated(string shape, int size)
    {
        var file = Corpus.Generate(shape, size);
        var name = $"{shape.Replace('-', '_')}_{size}";

        // A package each, because the command line compiles them all at once.
        var lines = file
            .Text.Replace("package warehouse.operations", $"package {name}", StringComparison.Ordinal)
            .Split('\n')
            .ToList();
        lines.Insert(file.Edit.Line - 1, file.Edit.Insert.Replace("{marker}", "typedName", StringComparison.Ordinal));
        var planted = file.Planted.Select(item => (item.Line + (item.Line >= file.Edit.Line ? 1 : 0), item.Code));
        return new(
            name,
            new Sample(string.Join('\n', lines), [.. planted.Append((file.Edit.Line, "UNRESOLVED_REFERENCE")).Order()])
        );
    }

    [GeneratedRegex("// ([A-Z_]+)$")]
    private static partial Regex Mark();
}
