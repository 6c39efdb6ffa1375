namespace FlyDiag.Kotlin;

/// <summary>One line of the server's <c>--once</c> output. Line and column are 1-based.</summary>
internal sealed record KotlinDiagnostic(
    double Ms,
    string Id,
    string Severity,
    int Line,
    int Column,
    string Message,
    IReadOnlyList<string> Fixes
);
