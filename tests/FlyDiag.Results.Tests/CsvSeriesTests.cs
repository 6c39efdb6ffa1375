using CsCheck;
using FlyDiag.Input;
using FlyDiag.Results.Detection;

namespace FlyDiag.Results.Tests;

public sealed class CsvSeriesTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_series_reads_the_same_however_it_was_saved() =>
        Gen.Select(SavedAs.Any, Gen.Int[1, 999_999].Array[2, 8], Gen.OneOf("value", "durée"))
            .Check(
                input =>
                {
                    var (saved, values) = (input.Item1, input.Item2.Select(value => value / 1000.0).ToArray());
                    saved.WriteTable(
                        folder.PathOf("times.csv"),
                        ["index", input.Item3],
                        values.Select((value, index) => new object[] { index, value })
                    );

                    Assert.Equal(values.Cast<double?>(), CsvSeries.Read(folder.PathOf("times.csv"), null));
                },
                cases: 500
            );

    [Fact]
    public void Any_text_is_read_or_refused_in_a_message_that_names_the_file() =>
        Gen.OneOf("value", "x", "1", "2.5", "1,234", "e9", "-", ",", ";", "\t", "\"", "\n", "\n", "\r", " ", "# ", "'")
            .Array[0, 25]
            .Check(
                parts =>
                {
                    var path = folder.Write("times.csv", string.Concat(parts));
                    var failure = Record.Exception(() => CsvSeries.Analyse(path, null));

                    Assert.True(
                        failure is null
                            || (
                                failure is InputException && failure.Message.StartsWith(path, StringComparison.Ordinal)
                            ),
                        $"{string.Concat(parts)}: {failure}"
                    );
                },
                cases: 1000
            );

    [Theory]
    [InlineData("1.5\n2.5", null, 1.5, 2.5)]
    [InlineData("value\n1,5\n2,5", null, 1.5, 2.5)]
    [InlineData("value\n1.125\n2.125", null, 1.125, 2.125)]
    [InlineData("time\n1,5\n2,5", null, 1.5, 2.5)]
    [InlineData("a;value\nx;1.234,5\ny;2.000", null, 1234.5, 2000)]
    [InlineData("a;value\nx;1.5\ny;2.125", null, 1.5, 2.125)]
    [InlineData("a,value\nx,\"1,234.5\"\ny,\"2,000\"", null, 1234.5, 2000)]
    [InlineData("a;value\nx;1\u00A0234,5\ny;2E3", null, 1234.5, 2000)]
    [InlineData(",commit,seconds\n0,ab,3\n1,cd,4", null, 3, 4)]
    [InlineData("Made on,2026\nFirst ms,value\n3,5\n4,6", "first_ms", 3, 4)]
    [InlineData("index,value\n0,3\nindex,value\n# second night, same machine\n1,4", null, 3, 4)]
    [InlineData("```csv\nindex,value\n0,3\n1,4\nTotal,7\n```", null, 3, 4)]
    [InlineData("metric,value\ntotal,3\ntotal,4", null, 3, 4)]
    [InlineData("index,value\n-,[ms]\n0,3\n1,4", null, 3, 4)]
    public void The_column_and_its_numbers_are_found(string text, string? column, double first, double second) =>
        Assert.Equal([first, second], CsvSeries.Read(folder.Write("times.csv", text), column));

    [Theory]
    [InlineData("", "is empty")]
    [InlineData("index,value", "no rows below its header")]
    [InlineData("0,100\n1,101", "no header row")]
    [InlineData("a,b\n1,2", "--column; it has a, b")]
    [InlineData("value,Value\n1,2", "two columns are called")]
    [InlineData("index,value\n0,1\n\n1,fast", "line 4: 'fast' in column 'value' is not a number")]
    [InlineData("index,value\n0,-1", "is negative")]
    [InlineData("index,value\n0,1e999", "is too large")]
    [InlineData("index,value\n0,0\n1,", "no row has a value above zero")]
    [InlineData("index,value\n0,100,5", "line 2: has more cells")]
    [InlineData("index,value\n0,\"1,234\"\n1,999", "thousands separator")]
    [InlineData("index;value\n0;1.234\n1;999", "thousands separator")]
    [InlineData("value,note\n1,\"open\n2,x", "line 2: a quoted cell is not closed")]
    [InlineData("name,value\na,1\na,1\nb,9\nb,9", "names 2 series")]
    public void What_could_be_misread_is_refused(string text, string cause) => Assert.Contains(cause, Refusal(text));

    [Fact]
    public void Too_many_rows_and_too_long_a_row_are_refused()
    {
        Assert.Contains(
            "limit of 1000000 rows",
            Refusal("value\n" + string.Concat(Enumerable.Repeat("1\n", 1_000_001)))
        );
        Assert.Contains(
            "limited to 100000 rows",
            Refusal("value\n" + string.Concat(Enumerable.Repeat("1\n", 100_001)))
        );
        Assert.Contains("limit of 1 MB", Refusal("value\n1\n" + new string(',', 2 * Limits.Megabyte)));
    }

    [Fact]
    public void Rows_without_a_value_keep_their_index()
    {
        var series = CsvSeries.Analyse(
            folder.Write("times.csv", "index,value\n0,1\n1,NaN\n2,1\n\n3,1\n4,0\n5,\n6,2\n7,2\n8,2"),
            null
        );

        Assert.Equal((9, 3, 6), (series.Rows, series.Gaps, Assert.Single(series.Steps).Index));
    }

    private string Refusal(string text) =>
        Assert.Throws<InputException>(() => CsvSeries.Analyse(folder.Write("times.csv", text), null)).Message;
}
