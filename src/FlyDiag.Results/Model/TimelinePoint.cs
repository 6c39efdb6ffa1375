namespace FlyDiag.Results.Model;

/// <summary><paramref name="Ms"/> after the change, the editor had <paramref name="Shown"/> diagnostics.</summary>
public sealed record TimelinePoint(double Ms, int Shown);
