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

    public string Message => field ??= diagnostic.GetMessage(CultureInfo.InvariantCulture);

    /// <summary>Equal for two that look the same.</summary>
    public (string Id, TextSpan Span, string Message) Key => (diagnostic.Id, Span, Message);

    /// <summary>Null until the pipeline has built them.</summary>
    public IReadOnlyList<QuickFix>? Fixes { get; internal set; }

    /// <summary>What an earlier pass found, if this is that, moved with the text.</summary>
    internal Underline? Origin { get; init; }
}
