using System.Xml.Linq;
using CsCheck;
using FlyDiag.Reporting.Charts;
using FlyDiag.Reporting.Commits;
using FlyDiag.Reporting.Drawing;
using SkiaSharp;
using static FlyDiag.Reporting.Tests.Support.MadeUp;

namespace FlyDiag.Reporting.Tests;

public sealed class DrawingProperties
{
    private static readonly Gen<double> Time = Gen.Double[-6, 7].Select(exponent => Math.Pow(10, exponent));

    [Fact]
    public void A_log_axis_holds_its_values_and_has_true_ticks() =>
        Seeded(Gen.Select(Time.Array[1, 4], Gen.Int[4, 9]), 2000, sample =>
        {
            var (values, maxTicks) = sample;
            var scale = Scale.Log(values, maxTicks);

            Assert.All(values, value => Assert.InRange(scale.At(value), scale.Min, scale.Max));
            Assert.InRange(scale.Ticks.Count, 2, maxTicks);
            Assert.All(scale.Ticks, tick =>
                Assert.Equal(
                    Math.Log10(double.Parse(tick.Label, System.Globalization.CultureInfo.InvariantCulture)),
                    tick.Position,
                    tolerance: 1e-9
                )
            );
        });

    [Fact]
    public void Any_text_fits_its_width() =>
        Seeded(Gen.String[Gen.OneOf(Gen.Char, Gen.Char["ab /"]), 0, 150], 100, text =>
        {
            Assert.InRange(TextStyle.Label.Width(TextStyle.Label.Fit(text, 120)), 0, 120);
            Assert.All(TextStyle.Title.Wrap(text, 300), line => Assert.InRange(TextStyle.Title.Width(line), 0, 300));
        });

    [Fact]
    public void Any_results_give_well_formed_charts()
    {
        var result = Gen.Select(
                AnyOf("a", "b", "\0<\ud800"),
                AnyOf("c/plain/0/open", "c/plain/100/open", "c/plain/900/open", "c/deep/100/edit", ""),
                Time,
                Gen.Int[0, 6]
            )
            .Select(
                (subject, name, ms, kind) =>
                    kind switch
                    {
                        0 => Failed(subject, name),
                        1 => Result(subject, name, 0, 0),
                        2 => Result(subject, name, ms, ms) with { FirstMs = null, Samples = [], Attribution = null },
                        3 => Result(subject, name, ms, ms) with
                        {
                            TotalMs = null,
                            Timeline = [new(ms, 3), new(ms, 0)],
                            CpuMs = null,
                        },
                        _ => Result(subject, name, ms / 2, ms, noise: 1),
                    }
            );

        Seeded(result.List[1, 7], 20, results =>
        {
            var run = Run(results.DistinctBy(each => (each.Subject, each.Case)));
            var charts = CommitCharts.Draw(Section.Of([run])[0], new SubjectStyles([run])).ToList();

            Assert.Equal(
                run.Results.Any(each => each.Status == CaseStatus.Ok),
                charts.Any(chart => chart.Name is "first-by-size" or "total-by-size" or "times")
            );
            Assert.All(charts, chart =>
                Assert.DoesNotMatch(@"NaN|Infinity|\bnan\b|\binf\b", XElement.Parse(chart.Picture.Svg).ToString())
            );
        });
    }

    [Fact]
    public void Text_is_drawn_with_the_carried_font_and_survives_in_the_svg()
    {
        const string Title = "Größe: 18× sooner – µs, Δ, Привет <b> & −5% → ÷ a_b \"c\" …";
        var panel = new Panel("", SKRect.Create(300, 200), 60, 10);
        using var figure = new ChartFigure(Title, "", [], [panel]);

        var picture = figure.Draw("");

        Assert.Contains(
            Title,
            XElement
                .Parse(picture.Svg)
                .Descendants()
                .Where(element => element.Name.LocalName == "text")
                .Select(text => text.Value)
        );
        var ticks = panel.Plot.Axes.Bottom.TickLabelStyle;
        Assert.Same(
            ChartFont.Sized(12).Typeface,
            ScottPlot.Fonts.GetTypeface(ticks.FontName, bold: false, italic: false)
        );
        using var png = SKBitmap.Decode(picture.Png);
        Assert.InRange(png.Pixels.Take(png.Width * 70).Count(pixel => pixel.Red < 100), 2000, 20000);
    }

    private static Gen<string> AnyOf(params string[] texts) =>
        Gen.Int[0, texts.Length - 1].Select(index => texts[index]);

    // CsCheck's own seed fixes only the first iteration.
    private static void Seeded<T>(Gen<T> generator, int count, Action<T> check)
    {
        var random = new PCG(1, 2026);
        for (var iteration = 0; iteration < count; iteration++)
        {
            check(generator.Generate(random, null, out _));
        }
    }
}
