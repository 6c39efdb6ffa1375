using FlyDiag.Highlighting.Compiler;
using Microsoft.CodeAnalysis.Text;

namespace FlyDiag.Highlighting.Incremental;

/// <summary>What binding one member alone gave, without its compilation.</summary>
/// <param name="Start">Of the member, by which it is known in that version.</param>
internal sealed record MemberSummary(
    int Start,
    HashSet<(string Id, TextSpan Span, string Message)> Diagnostics,
    HashSet<string> Effects
)
{
    public static MemberSummary Of(int start, MemberBinding binding, CancellationToken cancellation) =>
        new(
            start,
            [.. binding.Diagnostics.Select(found => new HighlightInfo(found).Key)],
            binding.Effects(cancellation)
        );
}
