using System.Globalization;
using System.Net;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using CsCheck;
using CsvHelper;
using FlyDiag.Results.Csv;
using FlyDiag.Results.Exporting;
using FlyDiag.Results.Model;
using FlyDiag.Results.Storage;
using Markdig;

namespace FlyDiag.Results.Tests;

public sealed class ExportTests
{
    private static readonly MarkdownPipeline GitHubLike = new MarkdownPipelineBuilder()
        .UsePipeTables()
        .UseAutoLinks()
        .UseEmphasisExtras()
        .UseMathematics()
        .UseTaskLists()
        .Build();

    private static readonly Run[] OneCommit =
    [
        Runs.Of(
            Runs.Commit(1),
            Runs.Timed(12.5, "a") with
            {
                FirstMs = new Estimate(0.25, 0.125, 0.5),
            },
            Runs.Failed("b")
        ),
    ];

    [Fact]
    public void Bencher_gets_nanoseconds_and_no_failures() =>
        AssertJson(
            """
            {"subject a first": {"latency": {"value": 250000, "lower_value": 125000, "upper_value": 500000}},
             "subject a total": {"latency": {"value": 12500000, "lower_value": 6250000, "upper_value": 25000000}}}
            """,
            BencherExport.Write(OneCommit)
        );

    [Fact]
    public void The_action_gets_milliseconds_with_its_range_as_text() =>
        AssertJson(
            """
            [{"name": "subject a first", "unit": "ms", "value": 0.25, "range": "± 0.188", "extra": "median; interval 0.125 to 0.500 ms"},
             {"name": "subject a total", "unit": "ms", "value": 12.5, "range": "± 9.38", "extra": "median; interval 6.25 to 25.0 ms"}]
            """,
            GitHubActionExport.Write(OneCommit)
        );

    [Fact]
    public void Markdown_shows_times_and_failures() =>
        Assert.EndsWith(
            "| a | subject | 0.250 (0.125 to 0.500) | 12.5 (6.25 to 25.0) |\n| b | subject | timeout | timeout |\n",
            MarkdownExport.Write(OneCommit)
        );

    [Fact]
    public void Every_format_has_hover_leak_and_memory()
    {
        var metrics = new Dictionary<string, Estimate> { ["hover"] = new(7, 6, 8), ["leak"] = new(0, 0, 300) };
        Run[] runs = [Runs.Of(Runs.Commit(1), Runs.Timed(12.5, "a") with { Metrics = metrics, PeakMemoryBytes = 900 })];

        var bencher = JsonNode.Parse(BencherExport.Write(runs));
        var action = JsonNode.Parse(GitHubActionExport.Write(runs)).AsArray();

        Assert.Equal(7e6, (double)bencher["subject a hover"]["latency"]["value"]);
        Assert.Equal(300, (double)bencher["subject a leak"]["bytes"]["upper_value"]);
        Assert.Equal(900, (double)bencher["subject a memory"]["bytes"]["value"]);
        Assert.Equal(
            ["total: 12.5 ms", "memory: 900 bytes", "hover: 7 ms", "leak: 0 bytes"],
            action.Select(row => $"{((string)row["name"]).Split(' ')[^1]}: {row["value"]} {row["unit"]}")
        );
        Assert.EndsWith(
            """
            | case | subject | memory, bytes | hover | leak, bytes an edit |
            | --- | --- | ---: | ---: | ---: |
            | a | subject | 900 (900 to 900) | 7.00 (6.00 to 8.00) | 0 (0 to 300) |

            """,
            MarkdownExport.Write(runs)
        );
    }

    [Fact]
    public void Json_holds_the_runs_as_they_are_stored() =>
        AssertJson($$"""{"runs": {{Runs.Json(OneCommit)}} }""", JsonExport.Write(OneCommit));

    [Fact]
    public void Machines_and_engines_get_names_of_their_own_and_older_settings_drop_out()
    {
        Run Of(double time, string fingerprint = "f1") =>
            Runs.Of(Runs.Commit(1), Runs.Timed(time) with { Fingerprint = fingerprint });

        var figures = ExportRow.Of([
            Of(1),
            Of(2, "f2"),
            Of(3) with
            {
                Engine = Engines.Csv,
            },
            Of(4) with
            {
                Machine = Runs.Machine with { Fingerprint = "m2" },
            },
        ]);

        Assert.Equal(
            [("subject case total on m1", 2), ("csv: subject case total on m1", 3), ("subject case total on m2", 4)],
            figures.Select(figure => (figure.Name, figure.Point.Value.Median))
        );
    }

    [Fact]
    public void Every_locale_writes_the_same_files()
    {
        string[] Files() =>
            [
                .. ExportFormat.All.Select(format => format.Write(OneCommit)),
                SamplesCsv.Write(
                    OneCommit[0] with
                    {
                        Results = [Runs.Timed(1) with { Samples = [new(0, 0, 0, false, 0.5, 1.5)] }],
                    }
                ),
            ];
        var (usual, expected) = (CultureInfo.CurrentCulture, Files());
        var other = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        (other.NumberFormat.NumberDecimalSeparator, other.DateTimeFormat.TimeSeparator, other.TextInfo.ListSeparator) =
            (",", ".", ";");

        CultureInfo.CurrentCulture = other;
        var written = Files();
        CultureInfo.CurrentCulture = usual;

        Assert.Equal(expected, written);
    }

    [Fact]
    public void No_csv_cell_is_a_formula_and_each_comes_back_unchanged() =>
        Runs.AwkwardText.Check(
            text =>
            {
                using var csv = CsvReader.FromText(
                    CsvText.Write(
                        ["a", "b"],
                        [
                            [text, 1],
                        ]
                    ),
                    new CsvReaderOptions { Separator = ',' }
                );
                Assert.True(csv.Read());

                Assert.DoesNotMatch(@"\A\s*[=+@-]", csv.GetString(0));
                Assert.Equal(text, CsvText.Unguard(csv.GetString(0)));
            },
            cases: 1000
        );

    [Theory]
    [InlineData("| a |\n| --- |\n| {0} |", "<td>(.*)</td>")]
    [InlineData("above\n\n{0}", @"\A<p>above</p>\n<p>(.*)</p>\n\z")]
    [InlineData("## {0}", @"\A<h2>(.*)</h2>\n\z")]
    public void Escaped_text_renders_as_itself(string template, string place) =>
        Runs
            .AwkwardText.Where(text => text.Trim().Length > 0)
            .Check(
                text =>
                {
                    var html = Markdown.ToHtml(
                        template.Replace("{0}", MarkdownText.Escape(text), StringComparison.Ordinal),
                        GitHubLike
                    );
                    var shown = Regex.Match(html, place).Groups[1].Value;

                    Assert.DoesNotContain("<", shown);
                    Assert.Equal(
                        Regex.Replace(text.Trim(), @"\p{Cc}", " "),
                        WebUtility.HtmlDecode(shown).Replace("\u2060", "", StringComparison.Ordinal)
                    );
                },
                cases: 1000
            );

    [Theory]
    [InlineData("@team")]
    [InlineData("#12")]
    [InlineData("GH-12")]
    [InlineData(":tada:")]
    [InlineData("https://example.com")]
    [InlineData("www.example.com")]
    public void What_GitHub_links_after_rendering_is_broken_up(string text) =>
        Assert.DoesNotContain(text, Markdown.ToPlainText(MarkdownText.Escape(text)), StringComparison.Ordinal);

    private static void AssertJson(string expected, string actual) =>
        Assert.Equal(JsonNode.Parse(expected).ToJsonString(), JsonNode.Parse(actual).ToJsonString());
}
