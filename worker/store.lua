-- Every change to the job store. A call is atomic, so a crash never leaves half of one.
--
--   job:ID         hash    the record, with its scratch fields while it is unfinished
--   waiting        zset    jobs with a chunk to hand out, by whose turn is next
--   leases         hash    holder -> "ID INDEX"; a holder's name starts with "WORKER/"
--   workers        hash    worker -> {until, processes, edition}
--   unfinished     zset    every unfinished job, by expiry; unfinished:OWNER is one owner's
--   retry:OWNER:K  string  the job that an Idempotency-Key made
--   counters       hash    totals for /metrics

local PREFIX = 'sojourn:'
local WAITING, LEASES = PREFIX .. 'waiting', PREFIX .. 'leases'
local WORKERS, COUNTERS = PREFIX .. 'workers', PREFIX .. 'counters'
local UNFINISHED = PREFIX .. 'unfinished'

local WEEK = 7 * 86400 * 1000
local HEAD_START = 60 * 1000 -- A new job goes before any that has waited less than this.
local WINDOW = 512 -- Chunks that may run ahead of the merge, which bounds the stored tallies.

local call = redis.call
local clock = call('TIME')
local now = clock[1] * 1000 + math.floor(clock[2] / 1000)

local function key(id) return PREFIX .. 'job:' .. id end
local function get(id, field) return call('HGET', key(id), field) end
local function number(id, field) return tonumber(get(id, field)) end
local function set(id, ...) call('HSET', key(id), ...) end

local function is_unfinished(id)
  local status = get(id, 'status')
  return status == 'queued' or status == 'running'
end

local function count(name)
  call('HINCRBY', COUNTERS, name, 1)
  call('PEXPIRE', COUNTERS, 52 * WEEK)
end

local function lists_of(id) return {UNFINISHED, UNFINISHED .. ':' .. get(id, 'owner')} end

-- An unfinished job outlasts a long outage, however briefly results are kept.
local function renew(id)
  local unfinished, retention = is_unfinished(id), number(id, 'retention')
  local expiry = now + (unfinished and math.max(retention, WEEK) or retention)
  set(id, 'expires_at', expiry)
  for _, list in ipairs(unfinished and lists_of(id) or {}) do
    call('ZADD', list, expiry, id)
    call('PEXPIREAT', list, expiry)
  end
  local retry = get(id, 'retry_key')
  if retry then call('PEXPIREAT', retry, expiry) end
  call('PEXPIREAT', key(id), expiry)
end

local function unlist(id)
  call('ZREM', WAITING, id)
  for _, list in ipairs(lists_of(id)) do call('ZREM', list, id) end
end

local function clear_scratch(id)
  call('HDEL', key(id), 'chunks', 'next', 'merged', 'total', 'again')
  for _, field in ipairs(call('HKEYS', key(id))) do
    if field:find(':') then call('HDEL', key(id), field) end
  end
end

local function finish(id, status, ...)
  unlist(id)
  clear_scratch(id)
  call('HDEL', key(id), 'question')
  set(id, 'status', status, 'finished_at', now, ...)
  count('jobs_' .. status)
  renew(id)
end

local function raise_progress(id, progress)
  if progress > number(id, 'progress') then set(id, 'progress', math.min(progress, 0.999)) end
end

-- Chunks that were handed out and came back undone, lowest first.
local function returned(id) return cjson.decode(get(id, 'again') or '[]') end

local function reschedule(id)
  local merged = number(id, 'merged') or 0
  local last = math.min(number(id, 'chunks') or 1, merged + WINDOW)
  if #returned(id) > 0 or (number(id, 'next') or 0) < last then
    call('ZADD', WAITING, 'NX', now, id)
  end
end

local function give_back(id, index)
  local again = returned(id)
  table.insert(again, index)
  table.sort(again)
  set(id, 'again', cjson.encode(again))
  reschedule(id)
end

-- The job and chunk of a holder; nothing once the lease is revoked or the job is over.
local function leased(holder)
  local id, index = (call('HGET', LEASES, holder) or ''):match('(%S+) (%d+)')
  if id and is_unfinished(id) then return id, tonumber(index) end
end

local function end_lease(holder)
  local id, index = leased(holder)
  call('HDEL', LEASES, holder)
  return id, index
end

local function live_workers()
  local live, entries = {}, call('HGETALL', WORKERS)
  for i = 1, #entries, 2 do
    local worker = cjson.decode(entries[i + 1])
    if worker['until'] > now then live[entries[i]] = worker end
  end
  return live
end

-- A job belongs to the edition of the code that began it. When no worker of that edition is
-- left, the job starts again, so that it never mixes chunks from two.
local function adopt(id, edition)
  local current = get(id, 'edition')
  if current == edition then return true end
  if current then
    for _, worker in pairs(live_workers()) do
      if worker.edition == current then return false end
    end
    for _, holder in ipairs(call('HKEYS', LEASES)) do
      if leased(holder) == id then call('HDEL', LEASES, holder) end
    end
    clear_scratch(id)
    call('HDEL', key(id), 'partial')
  end
  set(id, 'edition', edition, 'progress', 0)
  return true
end

-- Whether a long computation should pause for this job: it is brief and nobody else has it.
local function deserves_a_pause(id)
  if get(id, 'long') == '1' or get(id, 'lost') then return false end
  for _, holder in ipairs(call('HKEYS', LEASES)) do
    if leased(holder) == id then return false end
  end
  return true
end

local function lease_next_chunk(id, holder)
  local again = returned(id)
  local index = table.remove(again, 1)
  if index then
    set(id, 'again', cjson.encode(again))
  else
    index = call('HINCRBY', key(id), 'next', 1) - 1
  end
  call('HSET', LEASES, holder, id .. ' ' .. index)
  call('HSETNX', key(id), 'started_at', now)
  set(id, 'status', 'running')
  call('ZREM', WAITING, id)
  reschedule(id)
  renew(id)
  return index
end

local function view(id)
  local names = {'format', 'id', 'metric', 'status', 'progress', 'partial', 'error',
                 'created_at', 'started_at', 'finished_at', 'expires_at'}
  local record = {}
  for i, value in ipairs(call('HMGET', key(id), unpack(names))) do
    if value then record[names[i]] = value end
  end
  return cjson.encode(record)
end

local commands = {}

-- For the API ------------------------------------------------------------------------------------

function commands.submit(id, owner, retry, fingerprint, most, has_room, ...)
  local retry_key = PREFIX .. 'retry:' .. owner .. ':' .. retry
  local earlier = retry ~= '' and call('GET', retry_key)
  if earlier and get(earlier, 'id') then
    if get(earlier, 'fingerprint') ~= fingerprint then return {'key_reused'} end
    return {'accepted', view(earlier)}
  end
  if has_room == '0' then return {'full'} end
  if call('ZCOUNT', UNFINISHED .. ':' .. owner, now, '+inf') >= tonumber(most) then
    return {'too_many'}
  end
  set(id, 'id', id, 'owner', owner, 'status', 'queued', 'progress', 0, 'created_at', now, ...)
  if retry ~= '' then
    call('SET', retry_key, id)
    set(id, 'retry_key', retry_key, 'fingerprint', fingerprint)
  end
  for _, list in ipairs(lists_of(id)) do call('ZREMRANGEBYSCORE', list, 0, now) end
  call('ZADD', WAITING, now - HEAD_START, id)
  count('jobs_accepted')
  renew(id)
  return {'accepted', view(id)}
end

function commands.read(id, owner)
  return get(id, 'owner') == owner and view(id)
end

function commands.cancel(id, owner)
  if get(id, 'owner') ~= owner then return false end
  if is_unfinished(id) then finish(id, 'canceled') end
  return view(id)
end

function commands.delete(id, owner)
  if get(id, 'owner') ~= owner then return false end
  unlist(id)
  return call('DEL', key(id), get(id, 'retry_key') or key(id))
end

function commands.census()
  local processes = 0
  for _, worker in pairs(live_workers()) do processes = processes + worker.processes end
  return {processes, call('ZCOUNT', UNFINISHED, now, '+inf'), call('ZCARD', WAITING),
          call('HLEN', LEASES), call('HGETALL', COUNTERS)}
end

function commands.needs_ring(queue)
  return call('ZCARD', WAITING) > 0 and call('LLEN', queue) == 0
end

-- For pool processes. Each call is safe to repeat, in case its reply was lost. --------------------

function commands.claim(holder, edition, format, as_pause)
  local id, index = leased(holder)
  local rank = 0
  while not index do
    id = call('ZRANGE', WAITING, rank, rank)[1]
    if not id then return false end
    if not is_unfinished(id) then
      call('ZREM', WAITING, id)
    elseif number(id, 'format') <= tonumber(format)
        and (as_pause == '0' or deserves_a_pause(id)) and adopt(id, edition) then
      index = lease_next_chunk(id, holder)
    else
      rank = rank + 1
    end
  end
  return {id, index, unpack(call('HMGET', key(id), 'carry:' .. index, 'request_id', 'chunks',
                                 'long', 'max_result_bytes'))}
end

function commands.release(holder)
  call('HDEL', LEASES, holder)
end

-- These need a lease that still stands, and answer nothing without one.
local under_lease = {}

function under_lease.question(_, id)
  return call('HMGET', key(id), 'metric', 'question')
end

function under_lease.open(_, id, _, chunks)
  set(id, 'chunks', chunks)
  reschedule(id)
end

function under_lease.report(_, id, index, done)
  if index == (number(id, 'merged') or 0) then
    raise_progress(id, (index + done) / number(id, 'chunks'))
  end
end

function under_lease.hand_on(holder, id, index, carry)
  set(id, 'carry:' .. index, carry)
  call('HDEL', key(id), 'losses:' .. index)
  end_lease(holder)
  give_back(id, index)
  count('chunks_run')
end

local function mergeable(id)
  local merged, tallies = number(id, 'merged') or 0, {}
  local tally = get(id, 'tally:' .. merged)
  while tally do
    table.insert(tallies, tally)
    tally = get(id, 'tally:' .. (merged + #tallies))
  end
  return {merged, #tallies > 0 and get(id, 'total'), tallies}
end

function under_lease.deposit(_, id, index, tally)
  if index >= (number(id, 'merged') or 0) then set(id, 'tally:' .. index, tally) end
  count('chunks_run')
  return mergeable(id)
end

-- Two processes may merge the same tallies at once. The first to get here counts.
function under_lease.advance(_, id, _, from, to, total, progress, partial)
  if (number(id, 'merged') or 0) == tonumber(from) then
    set(id, 'merged', to, 'total', total, 'partial', partial)
    for index = from, to - 1 do
      call('HDEL', key(id), 'tally:' .. index, 'carry:' .. index, 'losses:' .. index)
    end
    raise_progress(id, tonumber(progress))
    reschedule(id)
  end
  return mergeable(id)
end

function under_lease.succeed(_, id, _, result)
  set(id, 'result', result) -- First, so that a full server refuses before anything changes.
  finish(id, 'succeeded', 'progress', 1, 'partial', 'null')
end

function under_lease.fail(_, id, _, problem)
  finish(id, 'failed', 'error', problem)
end

for name, command in pairs(under_lease) do
  commands[name] = function(holder, ...)
    local id, index = leased(holder)
    return id and (command(holder, id, index, ...) or true)
  end
end

-- For the parent of a pool -------------------------------------------------------------------------

-- Says that a worker is alive. Answers each holder with its worker's state and its job's.
function commands.beat(worker, lifetime, processes, edition)
  local entry = {['until'] = now + lifetime, processes = tonumber(processes), edition = edition}
  call('HSET', WORKERS, worker, cjson.encode(entry))
  for _, shared in ipairs({WORKERS, LEASES, WAITING}) do call('PEXPIRE', shared, 52 * WEEK) end
  local live, holders = live_workers(), {}
  for _, name in ipairs(call('HKEYS', WORKERS)) do
    if not live[name] then call('HDEL', WORKERS, name) end
  end
  for _, holder in ipairs(call('HKEYS', LEASES)) do
    table.insert(holders, {holder, live[holder:match('[^/]+')] ~= nil, leased(holder) ~= nil})
  end
  return holders
end

-- Takes back the chunk of a holder that died, and fails a job that has killed too many.
function commands.reclaim(holder, most_tries, problem)
  local id, index = end_lease(holder)
  if not id then return false end
  count('chunks_lost')
  set(id, 'lost', 1)
  if call('HINCRBY', key(id), 'losses:' .. index, 1) >= tonumber(most_tries) then
    finish(id, 'failed', 'error', problem)
  else
    give_back(id, index)
  end
  return id
end

-- A worker that is stopping hands its chunks back, with no try counted against them.
function commands.retire(worker)
  call('HDEL', WORKERS, worker)
  local handed_back = 0
  for _, holder in ipairs(call('HKEYS', LEASES)) do
    if holder:match('[^/]+') == worker then
      local id, index = end_lease(holder)
      if id then
        give_back(id, index)
        handed_back = handed_back + 1
      end
    end
  end
  return handed_back
end

return commands[ARGV[1]](unpack(ARGV, 2))
