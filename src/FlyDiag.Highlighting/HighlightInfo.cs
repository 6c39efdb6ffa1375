using System.Globalization;
using FlyDiag.Highlighting.Fixes;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Text;

namespace FlyDiag.Highlighting;

/// <summary>One underline.</summary>
public sealed class HighlightInfo(Diagnostic diagnostic)
{
    public Diagnostic Diagnostic => diagnostic;

    public TextSpan Span => diagnostic.Location.SourceSpan;

    public string Message => diagnostic.GetMessage(CultureInfo.InvariantCulture);

    /// <summary>Null until the pipeline has built them.</summary>
    public IReadOnlyList<QuickFix>? Fixes { get; internal set; }
}
