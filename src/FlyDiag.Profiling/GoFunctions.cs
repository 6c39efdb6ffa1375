using System.Buffers.Binary;
using System.Text;
using ELFSharp.ELF;

namespace FlyDiag.Profiling;

/// <summary>
/// Reads the function names that a Go program keeps for its stack traces, even when it is stripped. The table has the
/// layout of <c>pcHeader</c> in Go's runtime since Go 1.18, for 64-bit little-endian machines.
/// </summary>
internal sealed class GoFunctions
{
    private const int CountField = 8;
    private const int TextField = 24;
    private const int NamesField = 32;
    private const int FunctionsField = 64;
    private const int HeaderBytes = 72;

    /// <summary>The most bytes that the linker may add after the last function.</summary>
    private const int MostPadding = 64;

    private readonly byte[] table;
    private readonly long textOffset;

    /// <summary>
    /// The offset of each function from the start of the code. The last entry is the end of the code.
    /// </summary>
    private readonly int[] starts;

    private GoFunctions(byte[] table, long textOffset)
    {
        (this.table, this.textOffset) = (table, textOffset);
        starts = [.. Enumerable.Range(0, ReadInt(CountField) + 1).Select(index => ReadInt(EntryOffset(index)))];
    }

    /// <summary>Returns the functions of a Go program, or null for any other file.</summary>
    public static GoFunctions? Read(string path)
    {
        if (!File.Exists(path) || ELFReader.CheckELFType(path) != Class.Bit64)
        {
            return null;
        }

        using var file = ELFReader.Load<ulong>(path);
        var section = file.Sections.FirstOrDefault(candidate =>
            candidate.Name.EndsWith(".gopclntab", StringComparison.Ordinal)
        );
        if (
            section?.GetContents() is not ([0xF0 or 0xF1, 0xFF, 0xFF, 0xFF, ..] and { Length: > HeaderBytes } table)
            || file.Sections.FirstOrDefault(candidate => candidate.Name == ".text") is not { } text
        )
        {
            return null;
        }

        // If the header has no address, Go's code is known to start the text section only if it fills that section.
        var address = BinaryPrimitives.ReadUInt64LittleEndian(table.AsSpan(TextField));
        var functions = new GoFunctions(table, (long)(text.Offset + (address == 0 ? 0 : address - text.LoadAddress)));
        return address != 0 || (long)text.Size - functions.starts[^1] <= MostPadding ? functions : null;
    }

    /// <summary>
    /// Returns the name of the function at an offset in the file, or null if that is outside Go's code.
    /// </summary>
    public string? NameAt(long fileOffset)
    {
        var codeOffset = fileOffset - textOffset;
        if (codeOffset < starts[0] || codeOffset >= starts[^1])
        {
            return null;
        }

        var found = Array.BinarySearch(starts, (int)codeOffset);

        // An offset that is not the start of a function belongs to the function that starts before it.
        var index = found < 0 ? ~found - 1 : found;
        var function = ReadInt(FunctionsField) + ReadInt(EntryOffset(index) + 4);
        var name = table.AsSpan(ReadInt(NamesField) + ReadInt(function + 4));
        return Encoding.UTF8.GetString(name[..name.IndexOf((byte)0)]);
    }

    /// <summary>
    /// Returns the position of a function's entry in the table. An entry is two 32-bit offsets: that of the function's
    /// code, and that of its record, whose second field locates the name.
    /// </summary>
    private int EntryOffset(int index) => ReadInt(FunctionsField) + (8 * index);

    private int ReadInt(int offset) => BinaryPrimitives.ReadInt32LittleEndian(table.AsSpan(offset));
}
