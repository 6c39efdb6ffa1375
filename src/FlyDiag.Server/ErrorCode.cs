namespace FlyDiag.Server;

/// <summary>The error codes that JSON-RPC and the Language Server Protocol define.</summary>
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
