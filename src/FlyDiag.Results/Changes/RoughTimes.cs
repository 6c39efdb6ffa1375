namespace FlyDiag.Results.Changes;

/// <summary>The typical pass of each side in the short launch that checks a count. It gives no verdict.</summary>
internal sealed record RoughTimes(double BaseMs, double HeadMs, double BaseCpuMs, double HeadCpuMs, int Pairs);
