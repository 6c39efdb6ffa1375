namespace FlyDiag.Results.Changes;

/// <summary>
/// The typical pass of each side in a rough reading, the short launch that checks a count. These times get no verdict.
/// </summary>
internal sealed record RoughTimes(double BaseMs, double HeadMs, double BaseCpuMs, double HeadCpuMs, int Pairs);
