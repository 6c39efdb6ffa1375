namespace FlyDiag.Results.Model;

/// <summary>A function's time per sample at two revisions, with all that it calls.</summary>
internal sealed record FunctionGrowth(string Function, double BaseMs, double HeadMs);
