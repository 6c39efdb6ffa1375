using CsCheck;
using FlyDiag.Input;

namespace FlyDiag.Results.Tests;

public sealed class TextFileTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Text_reads_the_same_in_every_encoding() =>
        Gen.Select(SavedAs.Encodings, Gen.OneOf("a", " ", "é ", "€", "“", "\r\n", "\t").Array[0, 20])
            .Check(input =>
            {
                var text = "id" + string.Concat(input.Item2);
                File.WriteAllText(folder.PathOf("file"), text, input.Item1);

                Assert.Equal(text, TextFile.Read(folder.PathOf("file"), 1000));
            });

    [Fact]
    public void Emoji_and_empty_files_survive()
    {
        Assert.Equal("😀 x", TextFile.Read(folder.Write("file", "😀 x"), 1000));
        Assert.Equal("", TextFile.Read(folder.Write("file", ""), 1000));
    }

    [Theory]
    [InlineData(new byte[] { 0xEF, 0xBB, 0xBF, 0xE9, 0x41 }, "save it again as UTF-8")]
    [InlineData(new byte[] { 0xFF, 0xFE, 0x41 }, "save it again as UTF-8")]
    [InlineData(new byte[] { 0x89, 0x50, 0x4E, 0x47, 0, 0 }, "not a text file")]
    public void Bytes_that_are_not_text_are_refused(byte[] bytes, string cause)
    {
        File.WriteAllBytes(folder.PathOf("file"), bytes);

        Assert.Contains(cause, Refusal(folder.PathOf("file")));
    }

    [Fact]
    public void A_missing_file_a_folder_and_a_file_past_the_limit_are_named()
    {
        Assert.EndsWith("absent: no such file", Refusal(folder.PathOf("absent")));
        Assert.EndsWith("is a folder, not a file", Refusal(folder.Root));
        Assert.EndsWith(
            "larger than the limit of 1 MB",
            Refusal(folder.Write("big", new string('a', Limits.Megabyte + 1)))
        );
        Assert.Equal(
            Limits.Megabyte,
            TextFile.Read(folder.Write("full", new string('a', Limits.Megabyte)), Limits.Megabyte).Length
        );
    }

    private static string Refusal(string path) =>
        Assert.Throws<InputException>(() => TextFile.Read(path, Limits.Megabyte)).Message;
}
