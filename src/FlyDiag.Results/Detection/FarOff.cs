namespace FlyDiag.Results.Detection;

/// <summary>
/// Whether the newest values of one level have left it. A single outlier looks the same, so this is only a suspicion.
/// </summary>
internal static class FarOff
{
    /// <summary>By then a shift large enough to count here is a step.</summary>
    private const int MostValues = 8;

    /// <summary>The earlier values that give the level and its noise.</summary>
    private const int Window = 30;

    /// <summary>In standard errors.</summary>
    private const double Far = 3;

    /// <summary>A shift that the earlier values show this often is a second mode of the noise.</summary>
    private const double Usual = 0.1;

    /// <summary>The default threshold of the comparison that is to confirm it.</summary>
    private static readonly double SmallestShift = Math.Log(1.05);

    /// <param name="values">Logarithms of times.</param>
    public static ChangePoint? In(double[] values) =>
        Enumerable
            .Range(1, Math.Clamp(values.Length - Cut.ShortestLevel, 0, MostValues))
            .Select(count => Judge(values, values.Length - count))
            .Where(judged => judged.Point is not null)
            .DefaultIfEmpty()
            .MaxBy(judged => judged.Weight)
            .Point;

    private static (ChangePoint? Point, double Weight) Judge(double[] values, int index)
    {
        var level = Noise.Median(values.AsSpan(Math.Max(0, index - Window)..index));
        var earlier = Array.ConvertAll(values[Math.Max(0, index - Window)..index], value => value - level);
        var newest = Array.ConvertAll(values[index..], value => value - level);
        var shift = Noise.Median(newest);
        var (size, direction) = (Math.Abs(shift), Math.Sign(shift));

        var error = Noise.OfResiduals(earlier) * Math.Sqrt((1.0 / newest.Length) + (1.0 / earlier.Length));
        var nearest = newest.Min(value => value * direction);
        var asFar = earlier.Count(value => value * direction >= nearest - error);
        var isUsual = asFar > 1 && Math.Pow((double)asFar / earlier.Length, newest.Length) > Usual;
        var isFar = size >= Math.Max(SmallestShift, Far * error) && nearest > size / 2 && !isUsual;
        return (isFar ? new ChangePoint(index, Math.Exp(shift)) : null, nearest * Math.Sqrt(newest.Length));
    }
}
