-- Decodes mplsemu's private opaque LSAs: rows of G, fault management tables, and head-ends' parts of G.
--   wireshark -X lua_script:mplsemu.lua capture.pcapng
-- Wireshark's OSPF dissector hands unknown opaque types to nobody, so this one runs after it.

local proto = Proto("mplsemu", "mplsemu protection LSAs")

local LS_UPDATE, AREA_OPAQUE, AS_OPAQUE = 4, 10, 11
local OSPF_HEADER, LSA_HEADER, OUR_HEADER = 24, 20, 16
local MAGIC, VERSION = 0x4D50454D, 1 -- "MPEM": anybody may use a private opaque type

local fields = {
    origin = ProtoField.ipv4("mplsemu.origin", "Advertising router"),
    sequence = ProtoField.uint32("mplsemu.sequence", "Sequence number", base.HEX),
    part = ProtoField.uint16("mplsemu.part", "Part", base.DEC, nil, 0x0FFF),
    g_arc = ProtoField.ipv4("mplsemu.g.arc", "Arc, by the interface that it leaves"),
    working = ProtoField.uint64("mplsemu.g.working", "Working, bit/s"),
    dedicated = ProtoField.uint64("mplsemu.g.dedicated", "Dedicated spare, bit/s"),
    spare = ProtoField.uint64("mplsemu.g.spare", "Spare, bit/s"),
    g_failure = ProtoField.string("mplsemu.g.failure", "If this fails"),
    g_bandwidth = ProtoField.uint64("mplsemu.g.bandwidth", "Needed, bit/s"),
    fmt_arc = ProtoField.ipv4("mplsemu.fmt.arc", "Arc, by the interface that it leaves"),
    head = ProtoField.ipv4("mplsemu.fmt.head", "Head-end"),
    tail = ProtoField.ipv4("mplsemu.fmt.tail", "Tail"),
    tunnel = ProtoField.uint16("mplsemu.fmt.tunnel", "Tunnel id"),
    fmt_bandwidth = ProtoField.uint64("mplsemu.fmt.bandwidth", "Bandwidth, bit/s"),
    fmt_failure = ProtoField.string("mplsemu.fmt.failure", "Activated by"),
    matrix_head = ProtoField.ipv4("mplsemu.matrix.head", "Head-end"),
    hop = ProtoField.ipv4("mplsemu.matrix.hop", "Arc, by its far end"),
}
proto.fields = fields

local malformed = ProtoExpert.new("mplsemu.malformed", "Malformed LSA", expert.group.MALFORMED, expert.severity.ERROR)
proto.experts = { malformed }

local ospf = Field.new("ospf")

-- A link is named by its lower interface address, a router by its id, and an SRLG by its number.
local function failure_name(kind, value)
    if kind ~= 1 and kind ~= 2 then
        return string.format("SRLG %.0f", value)
    end
    local function octet(power) return math.floor(value / 256 ^ power) % 256 end
    return string.format("%s %d.%d.%d.%d", kind == 1 and "link" or "router", octet(3), octet(2), octet(1), octet(0))
end

-- Seven bits an octet, the lowest first. Returns the number, and the offset after it.
local function varint(range, at)
    local value = UInt64(0)
    for shift = 0, 49, 7 do
        local octet = range:range(at, 1):uint()
        value, at = value + UInt64(octet % 128):lshift(shift), at + 1
        if octet < 128 then
            return value, at
        end
    end
    error("a number is too long")
end

-- A unit of bandwidth; then, for each cell, the step from the failure before it, and a count of units.
local function cells(range, tree)
    local unit, failure, at = range:range(0, 8):uint64(), UInt64(0), 8
    while at < range:len() do
        local step, middle = varint(range, at)
        local units, after = varint(range, middle)
        failure = failure + step
        local name, bandwidth = failure_name(failure:higher(), failure:lower()), units * unit
        local cell = tree:add(range:range(at, after - at), string.format("If %s fails: %s bit/s", name, tostring(bandwidth)))
        cell:add(fields.g_failure, range:range(at, middle - at), name)
        cell:add(fields.g_bandwidth, range:range(middle, after - middle), bandwidth)
        at = after
    end
end

local function totals(range, tree)
    tree:add(fields.working, range:range(0, 8))
    tree:add(fields.dedicated, range:range(8, 8))
    tree:add(fields.spare, range:range(16, 8))
end

local function fmt_entry(range, tree)
    local entry = tree:add(range, string.format("Backup of tunnel %d from %s: %s bit/s",
        range:range(8, 2):uint(), tostring(range:range(0, 4):ipv4()), tostring(range:range(12, 8):uint64())))
    entry:add(fields.head, range:range(0, 4))
    entry:add(fields.tail, range:range(4, 4))
    entry:add(fields.tunnel, range:range(8, 2))
    entry:add(fields.fmt_bandwidth, range:range(12, 8))
    for index = 0, range:range(10, 2):uint() - 1 do
        local failure = range:range(20 + 5 * index, 5)
        entry:add(fields.fmt_failure, failure, failure_name(failure:range(0, 1):uint(), failure:range(1, 4):uint()))
    end
end

local function matrix_row(range, tree)
    cells(range:range(4), tree:add(fields.hop, range:range(0, 4)))
end

-- By opaque type. The address in the first TLV says what the LSA is about.
local kinds = {
    [248] = { name = "row of G", subject = fields.g_arc, tlvs = { [2] = totals, [3] = cells } },
    [249] = { name = "fault management table", subject = fields.fmt_arc, tlvs = { [4] = fmt_entry } },
    [252] = { name = "head-end's part of G", subject = fields.matrix_head, tlvs = { [2] = matrix_row } },
}

local function tlvs(body, kind, tree)
    local at = OUR_HEADER
    while at < body:len() do
        local read, length = kind.tlvs[body:range(at, 2):uint()], body:range(at + 2, 2):uint()
        if read then
            read(body:range(at + 4, length), tree)
        end
        at = at + 4 + length + (-length) % 4
    end
end

local function lsa(range, root)
    local scope = range:range(3, 1):uint() -- between domains, rows of G have AS scope
    local kind = (scope == AREA_OPAQUE or scope == AS_OPAQUE) and kinds[range:range(4, 1):uint()]
    if not kind or range:len() < LSA_HEADER + OUR_HEADER then
        return
    end
    local body = range:range(LSA_HEADER)
    if body:range(4, 4):uint() ~= MAGIC or body:range(8, 1):uint() ~= VERSION then
        return
    end
    local tree = root:add(proto, range, string.format("mplsemu %s, %s", kind.name, tostring(body:range(12, 4):ipv4())))
    tree:add(fields.origin, range:range(8, 4))
    tree:add(fields.sequence, range:range(12, 4))
    tree:add(fields.part, range:range(6, 2))
    tree:add(kind.subject, body:range(12, 4))
    if not pcall(tlvs, body, kind, tree) then
        tree:add_proto_expert_info(malformed)
    end
end

function proto.dissector(_, _, root)
    local found = ospf()
    local packet = found and found.range
    if not packet or packet:len() < OSPF_HEADER + 4 or packet:range(1, 1):uint() ~= LS_UPDATE then
        return
    end
    local at = OSPF_HEADER + 4
    for _ = 1, packet:range(OSPF_HEADER, 4):uint() do
        local length = at + LSA_HEADER <= packet:len() and packet:range(at + 18, 2):uint() or 0
        if length < LSA_HEADER or at + length > packet:len() then
            return
        end
        lsa(packet:range(at, length), root)
        at = at + length
    end
end

register_postdissector(proto)
