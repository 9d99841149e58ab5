// The least game that DarkPlaces runs: a player who looks where two console variables say.
entity self;
.vector angles;
.float fixangle, health;
float(string name) cvar = #45;

void() main = {};
void() worldspawn = {};
void() StartFrame = {};
void() SetNewParms = {};
void() SetChangeParms = {};
void() ClientConnect = {};
void() ClientDisconnect = {};
void() PutClientInServer = {};
void() PlayerPostThink = {};
void() PlayerPreThink =
{
	self.angles_x = cvar("scratch1");
	self.angles_y = cvar("scratch2");
	self.fixangle = 1;
	self.health = 100; // The dead lie on their side.
};
