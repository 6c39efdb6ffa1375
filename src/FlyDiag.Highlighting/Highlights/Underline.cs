using System.Globalization;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Text;

namespace FlyDiag.Highlighting;

/// <summary>
/// The part of a highlight that is remembered from one pass to the next. It holds no symbol, because a symbol would
/// keep a whole compilation alive.
/// </summary>
/// <param name="Descriptor">
/// A descriptor whose message format is the complete message, with no placeholders left to fill.
/// </param>
internal sealed record Underline(DiagnosticDescriptor Descriptor, TextSpan Span, IReadOnlyList<string> FixTitles)
{
    /// <summary>Whether the compiler reported the diagnostic, and not an analyzer.</summary>
    public bool IsFromCompiler { get; init; }

    /// <inheritdoc cref="HighlightInfo.Key"/>
    public (string Id, TextSpan Span, string Message) Key =>
        (Descriptor.Id, Span, Descriptor.MessageFormat.ToString(CultureInfo.InvariantCulture));

    public static Underline Of(HighlightInfo highlight)
    {
        var diagnostic = highlight.Diagnostic;
        if (highlight.Origin is { } origin)
        {
            return origin with { Span = highlight.Span };
        }

        var descriptor = new DiagnosticDescriptor(
            diagnostic.Id,
            "",
            highlight.Message,
            "",
            diagnostic.Severity,
            isEnabledByDefault: true
        );
        return new Underline(descriptor, highlight.Span, [.. highlight.Fixes?.Select(fix => fix.Title) ?? []])
        {
            IsFromCompiler = diagnostic.Descriptor.CustomTags.Contains(WellKnownDiagnosticTags.Compiler),
        };
    }

    /// <summary>
    /// Returns a highlight at the position that this one has after the changes, or null if a change has touched either
    /// of its ends.
    /// </summary>
    /// <param name="changes">The changes, in the order of the text.</param>
    public HighlightInfo? MovedTo(SyntaxTree tree, IReadOnlyList<TextChangeRange> changes)
    {
        var (start, end) = (Span.Start, Span.End);
        foreach (var change in changes)
        {
            var growth = change.NewLength - change.Span.Length;
            if (change.Span.End <= Span.Start)
            {
                (start, end) = (start + growth, end + growth);
            }
            else if (change.Span.Start > Span.Start && change.Span.End < Span.End)
            {
                end += growth;
            }
            else if (change.Span.Start < Span.End)
            {
                return null;
            }
        }

        var location = Location.Create(tree, TextSpan.FromBounds(start, end));
        return new HighlightInfo(Diagnostic.Create(Descriptor, location)) { Origin = this };
    }
}
