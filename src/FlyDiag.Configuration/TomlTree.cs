using FlyDiag.Input;
using Tomlyn;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace FlyDiag.Configuration;

/// <summary>
/// A TOML value with its 1-based line number. The value is a string, a long, a double, a bool, a list of nodes or a
/// dictionary of nodes.
/// </summary>
internal sealed record TomlNode(int Line, object Value);

/// <summary>
/// Converts Tomlyn's syntax tree to <c>TomlNode</c> values. Tomlyn's own model is not used, because it lacks the line
/// numbers that error messages need.
/// </summary>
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
            var node =
                table is TableArraySyntax
                    ? AppendTable(Descend(root, keys[..^1], table), keys[^1], table)
                    : Descend(root, keys, table);
            Fill(node, table.Items);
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
            var error = document.Diagnostics.FirstOrDefault(problem => problem.Kind == DiagnosticMessageKind.Error);
            if (error is not null)
            {
                throw new InputException($"{path}:{error.Span.Start.Line + 1}: not valid TOML: {error.Message}");
            }

            return document;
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

    /// <summary>
    /// Follows the parts of a dotted key down from a table, and creates the tables that are missing. A part that names
    /// an array of tables leads to the last table of the array.
    /// </summary>
    private TomlNode Descend(TomlNode table, string[] keys, SyntaxNode syntax)
    {
        var current = table;
        foreach (var key in keys)
        {
            Entries(current).TryAdd(key, NewTable(syntax));
            var child = Entries(current)[key];
            current = child.Value is List<TomlNode> { Count: > 0 } array ? array[^1] : child;
        }

        return current;
    }

    /// <summary>Adds an empty table to the array of tables under a key, and returns the new table.</summary>
    private TomlNode AppendTable(TomlNode parent, string key, SyntaxNode syntax)
    {
        Entries(parent).TryAdd(key, new TomlNode(LineOf(syntax), new List<TomlNode>()));
        var array = Entries(parent)[key].Value as List<TomlNode> ?? throw Redefined(LineOf(syntax));
        array.Add(NewTable(syntax));
        return array[^1];
    }

    private Dictionary<string, TomlNode> Entries(TomlNode table) =>
        table.Value as Dictionary<string, TomlNode> ?? throw Redefined(table.Line);

    private InputException Redefined(int line) =>
        new($"{path}:{line}: not valid TOML: this key is used both for a table and for a value");

    private static TomlNode NewTable(SyntaxNode syntax) => new(LineOf(syntax), new Dictionary<string, TomlNode>());

    private static int LineOf(SyntaxNode node) => node.Span.Start.Line + 1;

    private static string[] KeysOf(KeySyntax key) =>
        [
            .. key
                .DotKeys.Select(dotted => dotted.Key)
                .Prepend(key.Key)
                .Select(part => part is StringValueSyntax quoted ? quoted.Value! : ((BareKeySyntax)part!).Key!.Text!),
        ];
}
