using FlyDiag.Reporting.Comparisons;
using FlyDiag.Reporting.Words;
using FlyDiag.Results.Storage;

namespace FlyDiag.Reporting.Pages;

/// <summary>A stored comparison, as a line in a page's list of comparisons.</summary>
internal sealed record ComparisonEntry(string Folder, string Base, string Head, string Headline, bool IsRegression)
{
    public static ComparisonEntry Of(StoredComparison stored) =>
        new(
            stored.Folder,
            Wording.Name(stored.Comparison.Base),
            Wording.Name(stored.Comparison.Head),
            new ComparisonView(stored.Comparison).Headline,
            stored.Comparison.HasRegression
        );
}
