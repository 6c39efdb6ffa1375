namespace FlyDiag.Results.Tests;

/// <summary>A kind of timing noise, and seeded series of it.</summary>
/// <param name="Spread">The standard deviation, as a fraction.</param>
/// <param name="Correlation">Between neighbouring values.</param>
/// <param name="SlowMode">The share of values that are 20% slower.</param>
/// <param name="Outliers">The share of values that are 1.2 to 2 times as slow.</param>
internal sealed record Noisy(double Spread, double Correlation = 0, double SlowMode = 0, double Outliers = 0.03)
{
    public double[] Series(Random random, int length, Func<int, double> level)
    {
        double Normal() =>
            Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble());

        var state = Normal();
        return
        [
            .. Enumerable
                .Range(0, length)
                .Select(index =>
                {
                    state = (Correlation * state) + (Math.Sqrt(1 - (Correlation * Correlation)) * Normal());
                    var mode = random.NextDouble() < SlowMode ? 1.2 : 1;
                    var outlier = random.NextDouble() < Outliers ? 1.2 + (0.8 * random.NextDouble()) : 1;
                    return 100 * level(index) * Math.Exp(Spread * state) * mode * outlier;
                }),
        ];
    }
}
