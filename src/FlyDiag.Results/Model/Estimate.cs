namespace FlyDiag.Results.Model;

/// <summary>A median with its confidence interval.</summary>
public sealed record Estimate(double Median, double Low, double High);
