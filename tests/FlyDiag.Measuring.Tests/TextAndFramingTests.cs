using System.Text;
using CsCheck;
using FlyDiag.Lsp;
using FlyDiag.Measuring.Lsp;
using FlyDiag.Measuring.Sampling;
using FlyDiag.Measuring.Scenarios;

namespace FlyDiag.Measuring.Tests;

public class TextAndFramingTests
{
    [Fact]
    public void Messages_survive_any_splitting_of_the_stream() =>
        Gen.Select(Gen.Byte.Array[0, 300].List[0, 6], Gen.Int[1, 90])
            .Seeded()
            .Sample(
                (contents, piece) =>
                {
                    var bytes = contents
                        .SelectMany(content =>
                            Encoding.ASCII.GetBytes($"content-length: {content.Length}\r\n\r\n").Concat(content)
                        )
                        .ToArray();
                    var reader = new MessageReader(new Trickle(bytes, piece), strict: true);
                    Assert.All(contents, content => Assert.Equal(content, reader.Read().Value.Content));
                    Assert.Null(reader.Read());
                },
                threads: 1
            );

    [Fact]
    public void The_edit_adds_one_line_and_changes_no_other() =>
        Gen.Select(
                Gen.Char["ab \n"].Array[0, 30],
                Gen.Int[0, 2].Select(kind => ((string[])["\n", "\r\n", "\r"])[kind]),
                Gen.Int[0, 100]
            )
            .Seeded()
            .Sample(
                (letters, ending, place) =>
                {
                    var text = new string(letters).Replace("\n", ending, StringComparison.Ordinal);
                    var before = TextLines.Of(text).Select(line => line.TrimEnd('\r', '\n')).ToList();
                    var index = place % (before.Count + 1);
                    var marked = MarkedText.WithInsertedLine(new Document("x", "x", text, index + 1, "use({marker})"));

                    before.Insert(index, "use(m)");
                    Assert.Equal(before, TextLines.Of(marked.Whole("m")).Select(line => line.TrimEnd('\r', '\n')));
                    Assert.Equal([index], marked.MarkerLines);
                    Assert.Equal(TextLines.Of(marked.Whole("m"))[index], marked.Render(marked.Edited, "m"));
                },
                threads: 1
            );

    [Fact]
    public void Every_subject_gets_every_place_in_any_run_of_rounds() =>
        Gen.Select(Gen.Int[1, 6], Gen.Int[0, 50])
            .Seeded()
            .Sample(
                (count, start) =>
                    Enumerable
                        .Range(start, count)
                        .SelectMany(round => BalancedOrder.Of([.. Enumerable.Range(0, count)], round).Index())
                        .Distinct()
                        .Count()
                    == count * count,
                threads: 1
            );

    [Fact]
    public void An_open_sample_renames_the_planted_names_and_an_edit_shifts_the_later_plants()
    {
        Plant[] planted = [new(1, true, "E1", "gone"), new(3, true, "E2", null)];
        var document = new Document("x", "x", "use(gone)\nok\nbad\n", EditLine: 2, "use({marker})")
        {
            Planted = planted,
        };
        var (opened, edited) = (new OpenScenario().TextOf(document), new EditScenario().TextOf(document));

        Assert.Equal(("use(gone_m)\nok\nbad\n", "\nok\nbad\n"), (opened.Whole("m"), opened.Whole(null)));
        Assert.Equal([0, 2, 0, 3], [.. planted.Select(opened.LineOf), .. planted.Select(edited.LineOf)]);
    }

    [Theory]
    [InlineData("file:///srv/a%20b/%C3%A9%23.py", true)]
    [InlineData("file:/SRV/a b/%c3%a9%23.py", true)]
    [InlineData("file://localhost/srv/a%20b/é%23.py", true)]
    [InlineData("file:///srv/a%20b/e%23.py", false)]
    public void A_respelled_uri_is_recognised(string uri, bool same) =>
        Assert.Equal(same, new DocumentUri("/srv/a b/é#.py").IsSpelledBy(uri));

    [Fact]
    public void The_last_samples_error_on_the_same_line_is_not_this_samples()
    {
        var expectation = new Expectation("flydiagnew", new HashSet<int> { 4 }, ByName: false, []);

        Assert.False(expectation.IsOwn(new Diagnostic(4, 0, true, null, "'flydiagold' is undefined")));
        Assert.True(expectation.IsOwn(new Diagnostic(4, 0, true, null, "undefined name")));
        Assert.False(
            (expectation with { ByName = true }).IsOwn(new Diagnostic(4, 0, true, null, "an older error, shifted here"))
        );
    }

    private sealed class Trickle(byte[] bytes, int piece) : MemoryStream(bytes)
    {
        public override int Read(Span<byte> buffer) => base.Read(buffer[..piece]);
    }
}
