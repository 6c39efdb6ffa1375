using System.Globalization;
using FlyDiag.Highlighting.Fixes;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Text;

namespace FlyDiag.Highlighting;

/// <summary>A diagnostic as the editor underlines it, with its quick fixes.</summary>
public sealed class HighlightInfo(Diagnostic diagnostic)
{
    public Diagnostic Diagnostic => diagnostic;

    public TextSpan Span => diagnostic.Location.SourceSpan;

    public string Message => field ??= diagnostic.GetMessage(CultureInfo.InvariantCulture);

    /// <summary>A key that is equal for two highlights that look the same on screen.</summary>
    public (string Id, TextSpan Span, string Message) Key => (diagnostic.Id, Span, Message);

    /// <summary>The quick fixes, or null until the pipeline has built them.</summary>
    public IReadOnlyList<QuickFix>? Fixes { get; internal set; }

    /// <summary>
    /// The record of the earlier pass's highlight from which this one was moved, or null if this pass found it.
    /// </summary>
    internal Underline? Origin { get; init; }
}
