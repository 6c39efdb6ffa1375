namespace FlyDiag.Highlighting;

/// <summary>The parts of a pass. Every moment of a pass belongs to exactly one phase.</summary>
public enum Phase
{
    Parse,
    Analysis,
    Analyzers,
    Walk,
    HeldBack,
    QuickFixes,
    Publishing,
}
