using System.Globalization;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Text;

namespace FlyDiag.Highlighting;

/// <summary>
/// What is remembered of a highlight. It holds no symbol, which would keep a whole compilation alive.
/// </summary>
/// <param name="Descriptor">Its format is the finished message.</param>
internal sealed record Underline(DiagnosticDescriptor Descriptor, TextSpan Span, IReadOnlyList<string> FixTitles)
{
    public bool IsCompilers { get; init; }

    /// <inheritdoc cref="HighlightInfo.Key"/>
    public (string Id, TextSpan Span, string Message) Key =>
        (Descriptor.Id, Span, Descriptor.MessageFormat.ToString(CultureInfo.InvariantCulture));

    public static Underline Of(HighlightInfo highlight)
    {
        var found = highlight.Diagnostic;
        return highlight.Origin is { } origin
            ? origin with
            {
                Span = highlight.Span,
            }
            : new Underline(
                new DiagnosticDescriptor(found.Id, "", highlight.Message, "", found.Severity, isEnabledByDefault: true),
                highlight.Span,
                [.. highlight.Fixes?.Select(fix => fix.Title) ?? []]
            )
            {
                IsCompilers = found.Descriptor.CustomTags.Contains(WellKnownDiagnosticTags.Compiler),
            };
    }

    /// <summary>Null if an edit has touched either end of it.</summary>
    /// <param name="changes">In the order of the text.</param>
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
