using System.Globalization;
using System.Text.RegularExpressions;

namespace FlyDiag.Corpus.Generation;

/// <summary>
/// Fills placeholders with names, and remembers the names chosen so far in one file, type, member or statement. Scopes
/// nest in that order.
/// </summary>
internal sealed partial class NameScope
{
    private const int FileLevel = 0;
    private const int TypeLevel = 1;
    private const int MemberLevel = 2;
    private const int StatementLevel = 3;

    /// <summary>
    /// After this many tries that produce a name already taken, the words are running out, and a number is appended to
    /// make the name unique.
    /// </summary>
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

    /// <summary>
    /// Returns a new scope one level down. For a statement's scope, it returns the scope of another statement in the
    /// same member.
    /// </summary>
    public NameScope Enter() =>
        new(random, snakeCase, levels.Length > StatementLevel ? levels[..StatementLevel] : levels);

    public string Fill(string line) => Placeholder().Replace(line, match => ValueOf(match.Groups[1].Value));

    /// <summary>
    /// Returns the text that replaces a placeholder. A name is spelled in PascalCase if its placeholder starts with a
    /// capital, and otherwise in the language's style for variables.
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

    /// <summary>Returns the words of a placeholder's name, joined by underscores. Its first use chooses them.</summary>
    private string WordsOf(string placeholder)
    {
        var (extent, parts) = Vocabulary.Names[placeholder];
        var (owner, uniqueIn) = extent switch
        {
            Extent.Type => (levels[TypeLevel], levels[FileLevel]),
            Extent.Field => (levels[TypeLevel], levels[TypeLevel]),
            Extent.Member => (levels[MemberLevel], levels[FileLevel]),
            Extent.Parameter => (levels[MemberLevel], levels[MemberLevel]),
            Extent.Local => (this, levels[MemberLevel]),
            _ => (this, levels[FileLevel]),
        };
        if (!owner.chosen.TryGetValue(placeholder, out var words))
        {
            owner.chosen[placeholder] = words = uniqueIn.ChooseUnusedName(parts);
        }

        return words;
    }

    private string ChooseUnusedName(string[][] parts)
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
