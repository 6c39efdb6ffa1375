namespace FlyDiag.Highlighting;

/// <summary>The parts of a pass. Every moment of it belongs to exactly one.</summary>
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
