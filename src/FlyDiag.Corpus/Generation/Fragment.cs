namespace FlyDiag.Corpus.Generation;

/// <summary>
/// A template of a few lines of source, with <c>%placeholders%</c> for names. At most one of its lines is the hole,
/// <c>%inside%</c>, which is filled with other fragments.
/// </summary>
/// <param name="Tag">
/// The word after the kind in the fragment's heading: a header's shape, or a mistake's diagnostic code.
/// </param>
internal sealed record Fragment(FragmentKind Kind, string Tag, IReadOnlyList<string> Lines)
{
    public const string Hole = "%inside%";

    /// <summary>The number of lines, not counting the hole.</summary>
    public int Length { get; } = Lines.Count(line => !IsHole(line));

    public static bool IsHole(string line) => line.EndsWith(Hole, StringComparison.Ordinal);

    /// <summary>Reads an embedded file in which each fragment follows a heading, <c>=== kind [tag]</c>.</summary>
    public static ILookup<FragmentKind, Fragment> Load(string resource)
    {
        using var reader = new StreamReader(typeof(Fragment).Assembly.GetManifestResourceStream(resource)!);
        return reader
            .ReadToEnd()
            .ReplaceLineEndings("\n")
            .Split("\n=== ")
            .Skip(1)
            .Select(Parse)
            .ToLookup(fragment => fragment.Kind);
    }

    private static Fragment Parse(string section)
    {
        var lines = section.TrimEnd('\n').Split('\n');
        var heading = lines[0].Split(' ');
        return new Fragment(
            Enum.Parse<FragmentKind>(heading[0], ignoreCase: true),
            heading.ElementAtOrDefault(1) ?? "",
            lines[1..]
        );
    }
}
