using CsCheck;
using FlyDiag.Input;

namespace FlyDiag.Corpus.Tests;

public sealed class ShapeTests
{
    public static TheoryData<string> Languages => [.. CorpusLanguages.All.Select(language => language.Id)];

    [Theory]
    [MemberData(nameof(Languages))]
    public void Every_listed_file_keeps_its_shape(string id)
    {
        var language = CorpusLanguages.Find(id);
        Assert.All(language.Shapes.SelectMany(shape => language.Sizes.Select(lines => (shape, lines))), file =>
            Check(language, file.shape, file.lines)
        );
    }

    [Fact]
    public void So_does_a_file_of_any_other_length()
    {
        var kinds = CorpusLanguages
            .All.SelectMany(language => language.Shapes.Select(shape => (language, shape)))
            .ToArray();
        Gen.Select(Gen.Int[0, kinds.Length - 1].Select(index => kinds[index]), Gen.Int[100, 1_500])
            .Seeded()
            .Sample((kind, lines) => Check(kind.language, kind.shape, lines), iter: 300, threads: 1);
    }

    [Fact]
    public void The_edit_stays_near_the_middle_where_the_deepest_blocks_are_far_from_it() =>
        Check(CorpusLanguages.Find("csharp"), "deep", 1_404);

    [Theory]
    [InlineData("round", 100)]
    [InlineData("plain", 99)]
    public void An_unknown_shape_or_too_few_lines_are_refused(string shape, int lines) =>
        Assert.Contains(
            "late-error",
            Assert.Throws<InputException>(() => CorpusLanguages.Find("csharp").Generate(shape, lines)).Message,
            StringComparison.Ordinal
        );

    private static void Check(ICorpusLanguage language, string shape, int length)
    {
        var file = language.Generate(shape, length);
        var lines = file.Text.Split('\n');
        Assert.Equal((length, ""), (lines.Length - 1, lines[^1]));
        Assert.DoesNotMatch("\r|%[A-Za-z]+%", file.Text);
        Assert.InRange(file.Edit.Line, (length / 2) - 100, (length / 2) + 100);
        Assert.Equal(file.Planted.Select(item => item.Line).Distinct().Order(), file.Planted.Select(item => item.Line));
        Assert.NotNull(file.Planted[0].UndefinedName);
        foreach (var item in file.Planted.Where(item => item.UndefinedName is not null))
        {
            Assert.Contains(item.UndefinedName, lines[item.Line - 1], StringComparison.Ordinal);
            Assert.Equal(1, file.Text.AsSpan().Count(item.UndefinedName));
        }

        if (shape == "late-error")
        {
            Assert.InRange(Assert.Single(file.Planted).Line, length - 40, length);
            return;
        }

        var expected = (length / 200) + (shape == "many-warnings" ? length / 10 : 0);
        Assert.InRange(file.Planted[0].Line, 1, 60);
        Assert.InRange(file.Planted.Count, expected - 4, expected + 1);
    }
}
