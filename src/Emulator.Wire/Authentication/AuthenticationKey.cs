using System.Buffers.Binary;
using System.Diagnostics.CodeAnalysis;
using System.Security.Cryptography;
using System.Text;
using Emulator.Wire.Ospf;
using Emulator.Wire.Rsvp;

namespace Emulator.Wire.Authentication;

internal enum DigestAlgorithm
{
    HmacSha256,

    /// <summary>Keyed MD5 in OSPF, and HMAC-MD5 in RSVP.</summary>
    Md5,
}

/// <summary>Signs and verifies OSPF packets (RFC 2328, D.3; RFC 5709) and RSVP messages (RFC 2747).</summary>
[SuppressMessage("Security", "CA5351", Justification = "MD5 is the user's choice, for routers that offer nothing else.")]
internal sealed class AuthenticationKey(string secret, byte id, DigestAlgorithm algorithm)
{
    /// <summary>The INTEGRITY object before its digest: object header, flags, key identifier and sequence number.</summary>
    private const int IntegrityFields = 20;
    private const int Md5Length = 16;
    private const uint Apad = 0x878FE1F3;

    private readonly byte[] key = Encoding.UTF8.GetBytes(secret);

    public int DigestLength => algorithm == DigestAlgorithm.Md5 ? Md5Length : SHA256.HashSizeInBytes;

    /// <summary>What <see cref="SignRsvp"/> adds to a message.</summary>
    public int IntegrityLength => IntegrityFields + DigestLength;

    /// <summary>Writes a packet's header, and appends the digest. Returns the length with it.</summary>
    public int SignOspf(OspfHeader header, Span<byte> buffer, int length, uint sequence)
    {
        var fields = ((ulong)id << 40) | ((ulong)DigestLength << 32) | sequence;
        (header with { AuthenticationType = OspfHeader.CryptographicAuthentication, Authentication = fields }).Write(
            buffer[..length]
        );
        OspfDigest(buffer[..length]).CopyTo(buffer[length..]);
        return length + DigestLength;
    }

    /// <summary>The packet's sequence number, or null when it is not signed with this key.</summary>
    public uint? VerifyOspf(OspfHeader header, ReadOnlySpan<byte> packet, int length) =>
        header.AuthenticationType == OspfHeader.CryptographicAuthentication
        && (ushort)(header.Authentication >> 32) == ((id << 8) | DigestLength)
        && packet.Length >= length + DigestLength
        && CryptographicOperations.FixedTimeEquals(OspfDigest(packet[..length]), packet.Slice(length, DigestLength))
            ? (uint)header.Authentication
            : null;

    /// <summary>Puts an INTEGRITY object first in an encoded message, in place of its checksum. Returns the new length.</summary>
    public int SignRsvp(Span<byte> buffer, int length, ulong sequence)
    {
        const int header = RsvpDecoder.HeaderLength;
        buffer[header..length].CopyTo(buffer[(header + IntegrityLength)..]);
        var writer = new WireWriter(buffer[header..]);
        writer.U16(IntegrityLength);
        writer.U16((int)RsvpObject.Integrity);
        writer.U64(id);
        writer.U64(sequence);
        length += IntegrityLength;
        BinaryPrimitives.WriteUInt16BigEndian(buffer[6..], (ushort)length);
        RsvpDigest(buffer[..length]).CopyTo(buffer[(header + IntegrityFields)..]);
        return length;
    }

    /// <summary>The message's sequence number, or null when it is not signed with this key.</summary>
    public ulong? VerifyRsvp(ReadOnlySpan<byte> message)
    {
        var reader = new WireReader(message);
        reader.Take(RsvpDecoder.HeaderLength);
        if (
            reader.Rest.Length < IntegrityLength
            || reader.U16() != IntegrityLength
            || reader.U16() != (int)RsvpObject.Integrity
            || (reader.U64() & 0xFFFF_FFFF_FFFF) != id
        )
        {
            return null;
        }

        var sequence = reader.U64();
        return CryptographicOperations.FixedTimeEquals(reader.Take(DigestLength), RsvpDigest(message.ToArray()))
            ? sequence
            : null;
    }

    private byte[] OspfDigest(ReadOnlySpan<byte> packet)
    {
        byte[] padded = [.. packet, .. new byte[DigestLength]];
        if (algorithm == DigestAlgorithm.Md5)
        {
            key.AsSpan(0, Math.Min(key.Length, Md5Length)).CopyTo(padded.AsSpan(packet.Length));
            return MD5.HashData(padded);
        }

        for (var at = packet.Length; at < padded.Length; at += sizeof(uint))
        {
            BinaryPrimitives.WriteUInt32BigEndian(padded.AsSpan(at), Apad);
        }

        return HMACSHA256.HashData(key.Length > DigestLength ? SHA256.HashData(key) : key, padded);
    }

    /// <summary>RFC 2747, 4.1: over the message with its checksum and digest set to zero.</summary>
    private byte[] RsvpDigest(Span<byte> message)
    {
        message[2..4].Clear();
        message.Slice(RsvpDecoder.HeaderLength + IntegrityFields, DigestLength).Clear();
        return algorithm == DigestAlgorithm.Md5 ? HMACMD5.HashData(key, message) : HMACSHA256.HashData(key, message);
    }
}
