using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;
using FlyDiag.Results.Storage;

namespace FlyDiag.Results.Tests;

public class LongSessionTests
{
    private const double Megabyte = 1 << 20;

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void A_leak_is_the_trend_of_the_floor(int seed)
    {
        var random = new Random(seed);
        var (period, phase, step) = (random.Next(5, 40), random.Next(40), random.Next(320));

        Assert.Equal(0, LeakOf(Sawtooth), tolerance: 0.001);
        Assert.Equal(0.3, LeakOf(edit => Sawtooth(edit) + (0.3 * edit)), tolerance: 0.1);
        Assert.Equal(0, LeakOf(edit => Sawtooth(edit) + (edit > step ? 80 : 0)), tolerance: 0.001);
        Assert.Equal(0, LeakOf(edit => Math.Min(edit, 200)), tolerance: 0.001);

        double Sawtooth(int edit) => 200 + (2 * ((edit + phase) % period));
    }

    [Fact]
    public void Creep_is_the_slope_of_the_passes_whatever_their_outliers()
    {
        var session = Session(_ => 200, edit => 20 + (0.03 * edit) + (edit % 10 == 0 ? 500 : 0));

        Assert.Equal(0.03, MetricCatalog.ValuesOf([session])[Creep.Key].Median, tolerance: 0.001);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void A_session_that_speeds_up_and_shrinks_has_no_value_below_zero(int seed)
    {
        var random = new Random(seed);
        var session = Session(edit => 500 - edit + random.Next(50), edit => 90 - (0.2 * edit) + random.Next(20));

        var values = MetricCatalog.ValuesOf([session]);

        Assert.Equal(new Estimate(0, 0, 0), values[Creep.Key]);
        Assert.All(values.Values, value => Assert.True(value.Low >= 0));
    }

    [Fact]
    public void Readings_are_stored_beside_samples_that_have_none()
    {
        Sample[] samples = [new(0, 0, 0, false, 1, 2), Session(_ => 3, _ => 4).Samples[1]];
        var result = new CaseResult
        {
            Subject = "s",
            Case = "c",
            Fingerprint = "f",
            Status = CaseStatus.Ok,
            Samples = samples,
        };

        var read = SamplesCsv.Rows(SamplesCsv.Write([result])).Select(row => row.Sample).ToList();

        Assert.Equal(samples[0], read[0]);
        Assert.Equal(samples[1].Readings, read[1].Readings);
    }

    private static double LeakOf(Func<int, double> megabytes) =>
        MetricCatalog.ValuesOf([Session(megabytes, _ => 10)])[Leak.Key].Median / Megabyte;

    private static LaunchSide Session(Func<int, double> megabytes, Func<int, double> ms) =>
        new([
            .. Enumerable
                .Range(0, 320)
                .Select(edit => new Sample(0, edit, 0, false, ms(edit), ms(edit))
                {
                    Readings = new Dictionary<string, double> { [Leak.Resident] = megabytes(edit) * Megabyte },
                }),
        ]);
}
