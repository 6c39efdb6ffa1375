namespace FlyDiag.Configuration;

internal static class NearestWord
{
    /// <summary>
    /// The candidate that the word begins or abbreviates, else the one at the least Levenshtein distance.
    /// </summary>
    public static string To(string word, IEnumerable<string> candidates)
    {
        var typed = word[..Math.Min(word.Length, 200)].ToLowerInvariant().Replace('-', '_');
        return candidates
            .OrderBy(candidate =>
                !(
                    typed.StartsWith(candidate, StringComparison.Ordinal)
                    || candidate.StartsWith(typed, StringComparison.Ordinal)
                )
            )
            .ThenBy(candidate =>
                Distance(typed, candidate.ToLowerInvariant().Replace('-', '_'))
                / (double)Math.Max(typed.Length, candidate.Length)
            )
            .First();
    }

    private static int Distance(string from, string to)
    {
        var row = Enumerable.Range(0, to.Length + 1).ToArray();
        foreach (var letter in from)
        {
            var diagonal = row[0]++;
            for (var column = 1; column <= to.Length; column++)
            {
                (diagonal, row[column]) = (
                    row[column],
                    Math.Min(diagonal + (letter == to[column - 1] ? 0 : 1), 1 + Math.Min(row[column], row[column - 1]))
                );
            }
        }

        return row[^1];
    }
}
