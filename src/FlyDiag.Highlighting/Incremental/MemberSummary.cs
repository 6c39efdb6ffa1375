using FlyDiag.Highlighting.Compiler;
using Microsoft.CodeAnalysis.Text;

namespace FlyDiag.Highlighting.Incremental;

/// <summary>
/// The results of binding one member alone. Unlike a <c>MemberBinding</c>, a summary does not keep the compilation
/// alive, so it can be stored for the next pass.
/// </summary>
/// <param name="Start">The member's start offset, which identifies it in that version of the file.</param>
internal sealed record MemberSummary(
    int Start,
    HashSet<(string Id, TextSpan Span, string Message)> Diagnostics,
    HashSet<string> Effects
)
{
    public static MemberSummary Of(int start, MemberBinding binding, CancellationToken cancellation) =>
        new(
            start,
            [.. binding.Diagnostics.Select(diagnostic => new HighlightInfo(diagnostic).Key)],
            binding.Effects(cancellation)
        );
}
