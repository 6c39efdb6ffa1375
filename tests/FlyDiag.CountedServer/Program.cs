// A language server that does a known amount of work. The first line of a document says which: see Pass.

using System.Globalization;
using System.Text;
using System.Text.Json.Nodes;
using FlyDiag.CountedServer;

if (args is ["child", .. var rest])
{
    Work.CheckInChild(Work.Steps / 50);
    if (rest is ["waits"])
    {
        Console.WriteLine("done");
        Thread.Sleep(Timeout.Infinite);
    }

    return;
}

var input = new StreamReader(Console.OpenStandardInput(), Encoding.Latin1);
var output = Console.OpenStandardOutput();
while (input.ReadLine() is { } header && input.ReadLine() is not null)
{
    var body = new char[int.Parse(header.Split(':')[1], CultureInfo.InvariantCulture)];
    input.ReadBlock(body);
    var message = JsonNode.Parse(Encoding.Latin1.GetBytes(body));
    var document = message["params"]?["textDocument"];
    if (message["id"] is { } id)
    {
        Send($$"""{"jsonrpc":"2.0","id":{{id.ToJsonString()}},"result":{"capabilities":{"textDocumentSync":1} } }""");
    }
    else if ((string)(document?["text"] ?? message["params"]?["contentChanges"]?[0]["text"]) is { } text)
    {
        var lines = text.Split('\n');
        Pass.Run(lines[0].Split(' '), () => Publish(document["uri"].ToJsonString(), lines));
    }
}

void Publish(string uri, string[] lines)
{
    var errors =
        from line in lines.Index()
        where line.Item.Contains("BAD", StringComparison.Ordinal)
        let at = $$"""{"line":{{line.Index}},"character":0}"""
        select $$"""{"range":{"start":{{at}},"end":{{at}}},"severity":1,"message":"{{line.Item}}"}""";
    var list = $$"""{"uri":{{uri}},"diagnostics":[{{string.Join(',', errors)}}]}""";
    Send($$"""{"jsonrpc":"2.0","method":"textDocument/publishDiagnostics","params":{{list}}}""");
}

void Send(string json) => output.Write(Encoding.ASCII.GetBytes($"Content-Length: {json.Length}\r\n\r\n{json}"));
