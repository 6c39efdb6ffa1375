using Microsoft.CodeAnalysis.Text;

namespace FlyDiag.Highlighting;

/// <summary>Finds where a text was edited. The place of the last edit decides the visible range.</summary>
public static class Edits
{
    /// <summary>
    /// Returns the offset of the first typed character that is not white space, or the start of the change if there is
    /// none. White space is skipped because the indentation of a new line may belong to the preceding member.
    /// </summary>
    public static int CaretAfter(TextChange change)
    {
        var typed = change.NewText.AsSpan();
        return change.Span.Start + (typed.IsWhiteSpace() ? 0 : typed.Length - typed.TrimStart().Length);
    }

    /// <summary>Returns the changes between two versions, each trimmed to the part that really differs.</summary>
    internal static List<TextChangeRange> Between(SourceText before, SourceText after) =>
        [
            .. from change in after.GetTextChanges(before)
            let trimmed = Between(before.ToString(change.Span), change.NewText ?? "")
            where trimmed.Span.Length + trimmed.NewText!.Length > 0
            select new TextChangeRange(
                new TextSpan(change.Span.Start + trimmed.Span.Start, trimmed.Span.Length),
                trimmed.NewText!.Length
            ),
        ];

    /// <summary>
    /// Returns the smallest single change that turns one text into another. The server needs it for a client that sends
    /// whole texts.
    /// </summary>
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
