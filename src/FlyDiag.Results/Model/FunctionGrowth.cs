namespace FlyDiag.Results.Model;

/// <summary>A function's time per sample at two revisions, with all that it calls.</summary>
/// <param name="File">Null where the symbols do not tell, as is the line.</param>
internal sealed record FunctionGrowth(
    string Function,
    double BaseMs,
    double HeadMs,
    string? File = null,
    int? Line = null
);
