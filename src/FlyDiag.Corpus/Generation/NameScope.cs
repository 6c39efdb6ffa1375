using System.Globalization;
using System.Text.RegularExpressions;

namespace FlyDiag.Corpus.Generation;

/// <summary>The names chosen so far in a file, type, member or statement. Scopes nest in that order.</summary>
internal sealed partial class NameScope
{
    private const int FileLevel = 0;
    private const int TypeLevel = 1;
    private const int MemberLevel = 2;
    private const int StatementLevel = 3;

    /// <summary>After this many clashes the words are running out, and a number tells the names apart.</summary>
    private const int TriesWithoutNumber = 20;

    private readonly SeededRandom random;
    private readonly bool snakeCase;
    private readonly NameScope[] levels;
    private readonly Dictionary<string, string> chosen = new(StringComparer.OrdinalIgnoreCase);
    private readonly HashSet<string> taken = [];

    public NameScope(SeededRandom random, bool snakeCase)
        : this(random, snakeCase, []) { }

    private NameScope(SeededRandom random, bool snakeCase, NameScope[] outer)
    {
        this.random = random;
        this.snakeCase = snakeCase;
        levels = [.. outer, this];
    }

    /// <summary>The next level down; from a statement, another statement of the same member.</summary>
    public NameScope Enter() =>
        new(random, snakeCase, levels.Length > StatementLevel ? levels[..StatementLevel] : levels);

    public string Fill(string line) => Placeholder().Replace(line, match => ValueOf(match.Groups[1].Value));

    /// <summary>
    /// A placeholder that starts with a capital is spelled in PascalCase, any other in the language's style for
    /// variables.
    /// </summary>
    private string ValueOf(string placeholder) =>
        placeholder switch
        {
            "n" => random.Between(2, 99).ToString(CultureInfo.InvariantCulture),
            "word" => random.Pick(Vocabulary.Literals),
            "compare" => random.Pick(["<", ">", "<=", ">="]),
            _ when char.IsUpper(placeholder[0]) => Pascal(WordsOf(placeholder)),
            _ when snakeCase => WordsOf(placeholder),
            _ => Camel(WordsOf(placeholder)),
        };

    private string WordsOf(string placeholder)
    {
        var (extent, parts) = Vocabulary.Names[placeholder];
        var (keeper, uniqueIn) = extent switch
        {
            Extent.Type => (levels[TypeLevel], levels[FileLevel]),
            Extent.Field => (levels[TypeLevel], levels[TypeLevel]),
            Extent.Member => (levels[MemberLevel], levels[FileLevel]),
            Extent.Parameter => (levels[MemberLevel], levels[MemberLevel]),
            Extent.Local => (this, levels[MemberLevel]),
            _ => (this, levels[FileLevel]),
        };
        if (!keeper.chosen.TryGetValue(placeholder, out var words))
        {
            keeper.chosen[placeholder] = words = uniqueIn.Take(parts);
        }

        return words;
    }

    private string Take(string[][] parts)
    {
        for (var tries = 0; ; tries++)
        {
            var number =
                tries < TriesWithoutNumber ? "" : random.Between(2, tries).ToString(CultureInfo.InvariantCulture);
            var words = string.Join('_', parts.Select(random.Pick)) + number;
            if (taken.Add(words))
            {
                return words;
            }
        }
    }

    private static string Pascal(string words) =>
        string.Concat(words.Split('_').Select(word => char.ToUpperInvariant(word[0]) + word[1..]));

    private static string Camel(string words) => words[0] + Pascal(words)[1..];

    [GeneratedRegex("%([A-Za-z]+)%")]
    private static partial Regex Placeholder();
}
