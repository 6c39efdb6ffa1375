using Microsoft.CodeAnalysis.Text;

namespace FlyDiag.Highlighting;

/// <summary>Where an edit happened, which decides the visible range.</summary>
public static class Edits
{
    /// <summary>
    /// The first character typed that is not white space: the indentation of a new line may belong to the member before
    /// it.
    /// </summary>
    public static int CaretAfter(TextChange change)
    {
        var typed = change.NewText.AsSpan();
        return change.Span.Start + (typed.IsWhiteSpace() ? 0 : typed.Length - typed.TrimStart().Length);
    }

    /// <summary>The changes between two versions, each without the text that it leaves as it was.</summary>
    internal static List<TextChangeRange> Between(SourceText before, SourceText after) =>
        [
            .. from change in after.GetTextChanges(before)
            let least = Between(before.ToString(change.Span), change.NewText ?? "")
            where least.Span.Length + least.NewText!.Length > 0
            select new TextChangeRange(
                new TextSpan(change.Span.Start + least.Span.Start, least.Span.Length),
                least.NewText!.Length
            ),
        ];

    /// <summary>The one change that turns a text into another, for a client that sends whole texts.</summary>
    public static TextChange Between(string before, string after)
    {
        var prefix = before.AsSpan().CommonPrefixLength(after);
        var suffix = 0;
        while (prefix + suffix < Math.Min(before.Length, after.Length) && before[^(suffix + 1)] == after[^(suffix + 1)])
        {
            suffix++;
        }

        return new TextChange(TextSpan.FromBounds(prefix, before.Length - suffix), after[prefix..^suffix]);
    }
}
