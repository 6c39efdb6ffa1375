using FlyDiag.Input;
using Tomlyn;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace FlyDiag.Configuration;

/// <summary>
/// A string, long, double, bool, list of nodes or dictionary of nodes, and the line (1-based) where it stands.
/// </summary>
internal sealed record TomlNode(int Line, object Value);

/// <summary>Turns Tomlyn's syntax tree into values that remember their lines, which its own model does not.</summary>
internal sealed class TomlTree(string path)
{
    public TomlNode Parse(string text)
    {
        var document = ParseSyntax(text);
        var root = NewTable(document);
        Fill(root, document.KeyValues);
        foreach (var table in document.Tables)
        {
            var keys = KeysOf(table.Name!);
            Fill(
                table is TableArraySyntax
                    ? Append(Descend(root, keys[..^1], table), keys[^1], table)
                    : Descend(root, keys, table),
                table.Items
            );
        }

        return root with
        {
            Line = 1,
        };
    }

    private DocumentSyntax ParseSyntax(string text)
    {
        try
        {
            var document = SyntaxParser.Parse(text, path, validate: true);
            return
                document.Diagnostics.FirstOrDefault(problem => problem.Kind == DiagnosticMessageKind.Error) is { } error
                ? throw new InputException($"{path}:{error.Span.Start.Line + 1}: not valid TOML: {error.Message}")
                : document;
        }
        catch (TomlException failure)
        {
            throw new InputException($"{path}:{failure.Line ?? 1}: not valid TOML: {failure.Message}", failure);
        }
    }

    private TomlNode Fill(TomlNode table, IEnumerable<KeyValueSyntax> pairs)
    {
        foreach (var pair in pairs)
        {
            var keys = KeysOf(pair.Key!);
            Entries(Descend(table, keys[..^1], pair))[keys[^1]] = NodeOf(pair.Value!) with { Line = LineOf(pair) };
        }

        return table;
    }

    private TomlNode NodeOf(ValueSyntax value) =>
        value switch
        {
            InlineTableSyntax table => Fill(NewTable(table), table.Items.Select(item => item.KeyValue!)),
            ArraySyntax array => new(LineOf(value), array.Items.Select(item => NodeOf(item.Value!)).ToList()),
            StringValueSyntax text => new(LineOf(value), text.Value!),
            IntegerValueSyntax integer => new(LineOf(value), integer.Value),
            FloatValueSyntax number => new(LineOf(value), number.Value),
            BooleanValueSyntax flag => new(LineOf(value), flag.Value),
            _ => new(LineOf(value), value.ToString().Trim()),
        };

    /// <summary>A key that names an array of tables leads to its last table.</summary>
    private TomlNode Descend(TomlNode table, string[] keys, SyntaxNode at) => keys.Aggregate(table, (parent, key) =>
        {
            Entries(parent).TryAdd(key, NewTable(at));
            var child = Entries(parent)[key];
            return child.Value is List<TomlNode> { Count: > 0 } array ? array[^1] : child;
        });

    private TomlNode Append(TomlNode parent, string key, SyntaxNode at)
    {
        Entries(parent).TryAdd(key, new TomlNode(LineOf(at), new List<TomlNode>()));
        var array = Entries(parent)[key].Value as List<TomlNode> ?? throw Redefined(LineOf(at));
        array.Add(NewTable(at));
        return array[^1];
    }

    private Dictionary<string, TomlNode> Entries(TomlNode table) =>
        table.Value as Dictionary<string, TomlNode> ?? throw Redefined(table.Line);

    private InputException Redefined(int line) =>
        new($"{path}:{line}: not valid TOML: this key is used both for a table and for a value");

    private static TomlNode NewTable(SyntaxNode at) => new(LineOf(at), new Dictionary<string, TomlNode>());

    private static int LineOf(SyntaxNode node) => node.Span.Start.Line + 1;

    private static string[] KeysOf(KeySyntax key) =>
        [
            .. key
                .DotKeys.Select(dotted => dotted.Key)
                .Prepend(key.Key)
                .Select(part => part is StringValueSyntax quoted ? quoted.Value! : ((BareKeySyntax)part!).Key!.Text!),
        ];
}
