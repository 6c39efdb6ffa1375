using System.Buffers.Binary;
using System.Text;
using ELFSharp.ELF;

namespace FlyDiag.Profiling;

/// <summary>
/// The function names that a Go program keeps for its stack traces, even when it is stripped. The layout is that of
/// <c>pcHeader</c> in Go's runtime, since Go 1.18, for 64 bits and little-endian.
/// </summary>
internal sealed class GoFunctions
{
    private const int CountField = 8;
    private const int TextField = 24;
    private const int NamesField = 32;
    private const int FunctionsField = 64;
    private const int HeaderBytes = 72;

    /// <summary>What the linker may add after the last function.</summary>
    private const int MostPadding = 64;

    private readonly byte[] table;
    private readonly long textOffset;

    /// <summary>Where each function begins, from the start of the code; the last is where the code ends.</summary>
    private readonly int[] starts;

    private GoFunctions(byte[] table, long textOffset)
    {
        (this.table, this.textOffset) = (table, textOffset);
        starts = [.. Enumerable.Range(0, At(CountField) + 1).Select(index => At(At(FunctionsField) + (8 * index)))];
    }

    /// <summary>Null for any other file.</summary>
    public static GoFunctions? Read(string path)
    {
        if (!File.Exists(path) || ELFReader.CheckELFType(path) != Class.Bit64)
        {
            return null;
        }

        using var file = ELFReader.Load<ulong>(path);
        var section = file.Sections.FirstOrDefault(one => one.Name.EndsWith(".gopclntab", StringComparison.Ordinal));
        if (
            section?.GetContents() is not ([0xF0 or 0xF1, 0xFF, 0xFF, 0xFF, ..] and { Length: > HeaderBytes } table)
            || file.Sections.FirstOrDefault(one => one.Name == ".text") is not { } text
        )
        {
            return null;
        }

        // Without an address in the header, Go's code is known to come first only where it is all the code.
        var address = BinaryPrimitives.ReadUInt64LittleEndian(table.AsSpan(TextField));
        var functions = new GoFunctions(table, (long)(text.Offset + (address == 0 ? 0 : address - text.LoadAddress)));
        return address != 0 || (long)text.Size - functions.starts[^1] <= MostPadding ? functions : null;
    }

    /// <summary>The function at an offset in the file; null outside Go's code.</summary>
    public string? NameAt(long fileOffset)
    {
        var place = fileOffset - textOffset;
        if (place < starts[0] || place >= starts[^1])
        {
            return null;
        }

        var found = Array.BinarySearch(starts, (int)place);
        var function = At(FunctionsField) + At(At(FunctionsField) + (8 * (found < 0 ? ~found - 1 : found)) + 4);
        var name = table.AsSpan(At(NamesField) + At(function + 4));
        return Encoding.UTF8.GetString(name[..name.IndexOf((byte)0)]);
    }

    private int At(int offset) => BinaryPrimitives.ReadInt32LittleEndian(table.AsSpan(offset));
}
