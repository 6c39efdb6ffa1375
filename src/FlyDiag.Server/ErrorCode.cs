namespace FlyDiag.Server;

/// <summary>As JSON-RPC and the Language Server Protocol number them.</summary>
internal enum ErrorCode
{
    ParseError = -32700,
    InvalidRequest = -32600,
    MethodNotFound = -32601,
    InvalidParams = -32602,
    ServerNotInitialized = -32002,
    ContentModified = -32801,
    RequestFailed = -32803,
}
