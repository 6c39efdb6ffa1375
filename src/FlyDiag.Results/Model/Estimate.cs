namespace FlyDiag.Results.Model;

/// <summary>A median with its confidence interval.</summary>
public sealed record Estimate(double Median, double Low, double High)
{
    /// <summary>Applies a function to the median and to both bounds.</summary>
    /// <param name="rising">A function that preserves the order of values.</param>
    internal Estimate Map(Func<double, double> rising) => new(rising(Median), rising(Low), rising(High));
}
