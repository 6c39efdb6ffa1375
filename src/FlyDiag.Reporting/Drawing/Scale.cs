using FlyDiag.Reporting.Words;
using ScottPlot;

namespace FlyDiag.Reporting.Drawing;

/// <summary>
/// The range and the ticks of an axis, in plot coordinates. ScottPlot has no logarithmic axes, so on such an axis the
/// coordinate of a value is its logarithm.
/// </summary>
internal sealed record Scale(double Min, double Max, IReadOnlyList<Tick> Ticks, bool IsLog = false)
{
    /// <summary>
    /// One nanosecond, in milliseconds. A logarithmic axis draws an imported time of zero at this value.
    /// </summary>
    private const double Smallest = 1e-6;

    /// <summary>The possible sets of ticks within one decade, densest first.</summary>
    private static readonly double[][] RoundNumbers =
    [
        [1, 1.2, 1.5, 2, 3, 4, 5, 6, 8],
        [1, 1.5, 2, 3, 5, 7],
        [1, 2, 5],
        [1, 3],
        [1],
    ];

    /// <summary>Converts a value to its plot coordinate.</summary>
    public double At(double value) => IsLog ? Log10(value) : value;

    /// <param name="label">Formats the value of a tick. By default, it is shown as a plain number.</param>
    public static Scale Log(IEnumerable<double> values, int maxTicks, Func<double, string>? label = null)
    {
        var (min, max) = LogRange(values);
        var decades = Enumerable.Range((int)Math.Floor(min), (int)Math.Ceiling(max) - (int)Math.Floor(min) + 1);
        var choices = RoundNumbers
            .Select(numbers =>
                decades
                    .SelectMany(decade => numbers.Select(number => number * Math.Pow(10, decade)))
                    .Where(value => Math.Log10(value) >= min && Math.Log10(value) <= max)
                    .ToArray()
            )
            .ToArray();
        var ticks = choices.FirstOrDefault(choice => choice.Length <= maxTicks) ?? choices[^1];
        var stride = Math.Max(1, (int)Math.Ceiling((double)ticks.Length / maxTicks));
        var shown = ticks.Where((_, index) => index % stride == 0);
        return new Scale(
            min,
            max,
            [.. shown.Select(value => new Tick(Math.Log10(value), (label ?? Wording.Exact)(value), true))],
            IsLog: true
        );
    }

    /// <summary>Returns a logarithmic axis of times, whose ticks show their unit.</summary>
    public static Scale Times(IEnumerable<double> ms, int maxTicks) =>
        Log(ms, maxTicks, tick => $"{Wording.Exact(tick * Wording.Unit(tick).PerMs)} {Wording.Unit(tick).Name}");

    /// <summary>Returns a logarithmic axis with a tick at each measured size, as far as the labels have room.</summary>
    public static Scale Sizes(IReadOnlyCollection<int> sizes, float width)
    {
        var (min, max) = LogRange(sizes.Select(size => (double)size));
        List<Tick> ticks = [];
        foreach (var size in sizes.Distinct().OrderDescending())
        {
            var tick = new Tick(
                Log10(size),
                width < 300 && size >= 1000 && size % 1000 == 0 ? $"{size / 1000}k" : Wording.Exact(size),
                true
            );
            if (
                ticks.Count == 0
                || (ticks[^1].Position - tick.Position) / (max - min) * width
                    > TextStyle.Label.Width(ticks[^1].Label) + 4
            )
            {
                ticks.Add(tick);
            }
        }

        return new Scale(min, max, ticks, IsLog: true);
    }

    /// <param name="label">Formats the value of a tick. By default, it is shown as a plain number.</param>
    public static Scale Linear(double min, double max, int maxTicks, Func<double, string>? label = null)
    {
        max = max > min ? max : min + 1;
        var decade = Math.Pow(10, Math.Floor(Math.Log10((max - min) / maxTicks)));
        var step = decade * new double[] { 1, 2, 5, 10 }.First(factor => (max - min) / (factor * decade) <= maxTicks);
        var first = Math.Ceiling(min / step);
        var ticks = Enumerable
            .Range(0, maxTicks + 1)
            .Select(index => (first + index) * step)
            .Where(value => value <= max);
        return new Scale(min, max, [.. ticks.Select(value => new Tick(value, (label ?? Wording.Exact)(value), true))]);
    }

    private static double Log10(double value) => Math.Log10(Math.Max(value, Smallest));

    private static (double Min, double Max) LogRange(IEnumerable<double> values)
    {
        var logs = values.Select(Log10).DefaultIfEmpty().ToArray();
        var (min, max) = (logs.Min(), logs.Max());

        // The axis spans at least a factor of two, so that noise does not fill it.
        var margin = Math.Max(0.07 * (max - min), (Math.Log10(2) - (max - min)) / 2);
        return (min - margin, max + margin);
    }
}
