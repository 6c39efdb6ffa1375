using System.Net;
using System.Text.RegularExpressions;

namespace FlyDiag.Reporting.Tests.Support;

internal static partial class Links
{
    /// <summary>Of every page under a folder, those in a history's data too.</summary>
    public static IEnumerable<string> DeadIn(string root) =>
        from page in Directory.GetFiles(root, "*.html", SearchOption.AllDirectories)
        from match in Link().Matches(File.ReadAllText(page))
        let link = Uri.UnescapeDataString(WebUtility.HtmlDecode(match.Groups["link"].Value))
        where
            !link.StartsWith("https://example.com/", StringComparison.Ordinal)
            && !File.Exists(Path.Combine(Path.GetDirectoryName(page), link))
        select $"{Path.GetRelativePath(root, page)}: {link}";

    [GeneratedRegex(
        """
            (<(a|img) [^>]*(href|src)=|"page":)"(?<link>[^"#]+)["#]
            """
    )]
    private static partial Regex Link();
}
