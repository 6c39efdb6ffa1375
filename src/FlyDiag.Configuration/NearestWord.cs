namespace FlyDiag.Configuration;

/// <summary>Finds the suggestion for a "did you mean" message.</summary>
internal static class NearestWord
{
    /// <summary>
    /// Returns the candidate with the smallest Levenshtein distance from the word, relative to their length. A
    /// candidate that is a prefix of the word, or has the word as a prefix, wins over all others.
    /// </summary>
    public static string To(string word, IEnumerable<string> candidates)
    {
        var typed = Normalize(word[..Math.Min(word.Length, 200)]);
        return candidates.OrderByDescending(IsPrefixMatch).ThenBy(RelativeDistance).First();

        bool IsPrefixMatch(string candidate) =>
            typed.StartsWith(candidate, StringComparison.Ordinal)
            || candidate.StartsWith(typed, StringComparison.Ordinal);

        double RelativeDistance(string candidate) =>
            Distance(typed, Normalize(candidate)) / (double)Math.Max(typed.Length, candidate.Length);
    }

    private static string Normalize(string word) => word.ToLowerInvariant().Replace('-', '_');

    /// <summary>
    /// Returns the Levenshtein distance. Only one row of the usual table is kept, and is updated in place.
    /// </summary>
    private static int Distance(string from, string to)
    {
        var row = Enumerable.Range(0, to.Length + 1).ToArray();
        foreach (var letter in from)
        {
            var diagonal = row[0]++;
            for (var column = 1; column <= to.Length; column++)
            {
                var bySubstitution = diagonal + (letter == to[column - 1] ? 0 : 1);
                var byInsertionOrDeletion = 1 + Math.Min(row[column], row[column - 1]);
                diagonal = row[column];
                row[column] = Math.Min(bySubstitution, byInsertionOrDeletion);
            }
        }

        return row[^1];
    }
}
